package kernel

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net"
	"os"

	"github.com/gmckernel/gmckernel/kernel/internal/zmtp"
)

// A connection is the content of a connection file: where to listen, and how to sign.
type connection struct {
	Transport   string `json:"transport"`
	IP          string `json:"ip"`
	ShellPort   int    `json:"shell_port"`
	ControlPort int    `json:"control_port"`
	StdinPort   int    `json:"stdin_port"`
	IOPubPort   int    `json:"iopub_port"`
	HBPort      int    `json:"hb_port"`
	Scheme      string `json:"signature_scheme"`
	// Key is a pointer because only an explicitly empty key may turn signing off.
	Key      *string `json:"key"`
	CurveKey string  `json:"curve_secretkey"`
}

func readConnection(path string) (*connection, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	c := &connection{Transport: "tcp", IP: "127.0.0.1", Scheme: "hmac-sha256"}
	if err := json.Unmarshal(data, c); err != nil {
		return nil, err
	}
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return nil, fmt.Errorf("transport %q is neither tcp nor ipc", c.Transport)
	case c.IP == "":
		return nil, errors.New("ip is empty")
	case c.Key == nil:
		return nil, errors.New("key is missing")
	case c.CurveKey != "":
		return nil, errors.New("CurveZMQ encryption is not supported; use the ipc transport to keep traffic private")
	}
	return c, nil
}

type listeners struct{ shell, control, stdin, iopub, heartbeat net.Listener }

// listen opens all five channels, or none.
func (c *connection) listen() (*listeners, error) {
	var all listeners
	channels := []struct {
		field    string
		port     int
		listener *net.Listener
	}{
		{"shell_port", c.ShellPort, &all.shell},
		{"control_port", c.ControlPort, &all.control},
		{"stdin_port", c.StdinPort, &all.stdin},
		{"iopub_port", c.IOPubPort, &all.iopub},
		{"hb_port", c.HBPort, &all.heartbeat},
	}
	for i, channel := range channels {
		l, err := c.listenOn(channel.port)
		if err != nil {
			for _, open := range channels[:i] {
				err = errors.Join(err, (*open.listener).Close())
			}
			return nil, fmt.Errorf("%s: %w", channel.field, err)
		}
		*channel.listener = l
	}
	return &all, nil
}

func (c *connection) listenOn(port int) (net.Listener, error) {
	switch {
	case port < 1 || port > math.MaxUint16:
		return nil, fmt.Errorf("missing, or not between 1 and %d", math.MaxUint16)
	case c.Transport == "ipc":
		return zmtp.ListenIPC(fmt.Sprintf("%s-%d", c.IP, port))
	default:
		return zmtp.ListenTCP(c.IP, port)
	}
}
