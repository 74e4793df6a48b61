// Package wire turns Jupyter messages into signed frames and back.
//
// On the wire a message is any routing frames, a delimiter, a signature, four JSON objects (header,
// parent header, metadata, content) and any binary buffers. The signature covers the four objects.
package wire

import (
	"bytes"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
)

// Version is the version of the messaging protocol.
const Version = "5.5"

var (
	delimiter   = []byte("<IDS|MSG>")
	emptyObject = []byte("{}")
	partNames   = [...]string{"header", "parent header", "metadata", "content"}
)

var schemes = map[string]func() hash.Hash{
	"hmac-md5":    md5.New,
	"hmac-sha1":   sha1.New,
	"hmac-sha224": sha256.New224,
	"hmac-sha256": sha256.New,
	"hmac-sha384": sha512.New384,
	"hmac-sha512": sha512.New,
}

// A Ref names a message. It is the part of a header that a kernel reads.
type Ref struct {
	ID   string `json:"msg_id"`
	Type string `json:"msg_type"`
}

type header struct {
	Ref
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// A Message is one that was received.
type Message struct {
	Ref
	Parent  Ref
	Route   [][]byte // the frames before the delimiter, which a reply repeats
	Content json.RawMessage

	header []byte // as it came, so that fields unknown here return to the client
}

// A Codec signs and verifies the messages of one kernel. It is safe for concurrent use.
type Codec struct {
	key     []byte
	newHash func() hash.Hash
	session string
	seen    signatures
}

// NewCodec returns a codec for a connection file's scheme and key. An empty key turns signing off.
func NewCodec(scheme, key string) (*Codec, error) {
	newHash, ok := schemes[scheme]
	if !ok {
		known := strings.Join(slices.Sorted(maps.Keys(schemes)), ", ")
		return nil, fmt.Errorf("signature_scheme %q is not one of %s", scheme, known)
	}
	return &Codec{key: []byte(key), newHash: newHash, session: uuid.NewString()}, nil
}

// sign returns the signature in binary, or nil if signing is off.
func (c *Codec) sign(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(c.newHash, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return mac.Sum(nil)
}

// Encode returns the frames of a new message, and its id. The parent may be nil.
func (c *Codec) Encode(route [][]byte, msgType string, parent *Message, content any) (frames [][]byte, id string, err error) {
	id = uuid.NewString()
	date := time.Now().UTC().Format("2006-01-02T15:04:05.000000Z")
	head, err := marshal(header{Ref{id, msgType}, c.session, "kernel", date, Version})
	if err != nil {
		return nil, "", err
	}
	body, err := marshal(content)
	if err != nil {
		return nil, "", err
	}
	parts := [][]byte{head, emptyObject, emptyObject, body}
	if parent != nil {
		parts[1] = parent.header
	}
	return slices.Concat(route, [][]byte{delimiter, hex.AppendEncode(nil, c.sign(parts))}, parts), id, nil
}

// marshal leaves <, > and & as they are: escaping them would double the size of HTML and SVG.
func marshal(v any) ([]byte, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	err := enc.Encode(v)
	return bytes.TrimSuffix(buf.Bytes(), []byte("\n")), err
}

// Decode verifies and parses a message. It parses nothing that is wrongly signed, and accepts a
// signed message only once.
func (c *Codec) Decode(frames [][]byte) (*Message, error) {
	start := slices.IndexFunc(frames, func(f []byte) bool { return bytes.Equal(f, delimiter) })
	if start < 0 {
		return nil, errors.New("malformed message: no delimiter")
	}
	signed := frames[start+1:]
	if len(signed) < 1+len(partNames) {
		return nil, fmt.Errorf("malformed message: %d frames after the delimiter, where %d are needed", len(signed), 1+len(partNames))
	}
	parts := signed[1 : 1+len(partNames)]
	if want := c.sign(parts); want != nil {
		if !hmac.Equal(signed[0], hex.AppendEncode(nil, want)) {
			return nil, errors.New("wrong signature")
		}
		if !c.seen.add(want) {
			return nil, errors.New("replayed message")
		}
	}

	for i, part := range parts {
		if !json.Valid(part) || bytes.TrimSpace(part)[0] != '{' {
			return nil, fmt.Errorf("malformed message: the %s is not a JSON object", partNames[i])
		}
	}
	m := &Message{Route: frames[:start], Content: parts[3], header: parts[0]}
	if err := errors.Join(json.Unmarshal(parts[0], &m.Ref), json.Unmarshal(parts[1], &m.Parent)); err != nil {
		return nil, fmt.Errorf("malformed message: %w", err)
	}
	if m.ID == "" || m.Type == "" {
		return nil, errors.New("malformed message: the header lacks msg_id or msg_type")
	}
	if !utf8.Valid(m.header) { // every client is sent a copy
		return nil, errors.New("malformed message: the header is not UTF-8")
	}
	return m, nil
}
