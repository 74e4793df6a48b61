package zmtp

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// ListenTCP listens on a host as ZeroMQ spells it: a name, an address, or "*" for every interface.
func ListenTCP(host string, port int) (net.Listener, error) {
	if host == "*" {
		host = "0.0.0.0"
	}
	network := "tcp4" // plain "tcp" would open 0.0.0.0 to IPv6 as well
	if strings.Contains(host, ":") {
		network, host = "tcp6", strings.Trim(host, "[]")
	}
	return net.Listen(network, net.JoinHostPort(host, strconv.Itoa(port)))
}

// ListenIPC listens on a Unix socket that only its owner may use. It replaces a file that a dead
// process left at the path.
func ListenIPC(path string) (net.Listener, error) {
	if strings.HasPrefix(path, "@") { // Linux's abstract names have no file
		return net.Listen("unix", path)
	}
	if info, err := os.Lstat(path); err == nil && !info.IsDir() {
		if conn, err := net.Dial("unix", path); err == nil {
			return nil, errors.Join(fmt.Errorf("another process is listening on %s", path), conn.Close())
		}
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	unix, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	if err != nil {
		return nil, err
	}
	unix.SetUnlinkOnClose(false)
	l := ipcListener{unix, absolute}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// An ipcListener removes its file even if the working directory has changed. It is not bound to the
// absolute path, which may be longer than a socket's name can be.
type ipcListener struct {
	net.Listener
	absolutePath string
}

func (l ipcListener) Close() error {
	_ = os.Remove(l.absolutePath) // Jupyter may have removed it
	return l.Listener.Close()
}
