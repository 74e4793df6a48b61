package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

const goodHeader = `{"msg_id":"1","msg_type":"kernel_info_request","extra":7}`

func newCodec(t testing.TB, key string) *Codec {
	c, err := NewCodec("hmac-sha256", key)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func signed(c *Codec, parts ...string) [][]byte {
	var frames [][]byte
	for _, p := range parts {
		frames = append(frames, []byte(p))
	}
	return append([][]byte{delimiter, hex.AppendEncode(nil, c.sign(frames))}, frames...)
}

func TestSignatureCoversTheJoinedParts(t *testing.T) {
	// Test case 2 of RFC 4231.
	got := signed(newCodec(t, "Jefe"), "what do ", "ya want ", "for ", "nothing?")[1]
	if want := "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"; string(got) != want {
		t.Errorf("signature %s, want %s", got, want)
	}
}

func TestReplyRepeatsRouteAndHeader(t *testing.T) {
	for scheme := range schemes {
		c, err := NewCodec(scheme, "key")
		if err != nil {
			t.Fatal(err)
		}
		request, err := c.Decode(slices.Concat([][]byte{[]byte("hop")}, signed(c, goodHeader, "{}", "{}", "{}"), [][]byte{[]byte("buffer")}))
		if err != nil {
			t.Fatal(err)
		}
		frames, id, err := c.Encode(request.Route, "kernel_info_reply", request, map[string]string{"a": "<b>"})
		if err != nil {
			t.Fatal(err)
		}
		reply, err := c.Decode(frames)
		if err != nil {
			t.Fatal(err)
		}
		if string(frames[0]) != "hop" || string(frames[4]) != goodHeader || reply.ID != id || string(reply.Content) != `{"a":"<b>"}` {
			t.Errorf("%s: reply %q", scheme, frames)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	c := newCodec(t, "key")
	good := signed(c, goodHeader, "{}", "{}", "{}")
	if _, err := c.Decode(good); err != nil {
		t.Fatal(err)
	}
	with := func(i int, frame []byte) [][]byte { return slices.Replace(slices.Clone(good), i, i+1, frame) }
	for _, test := range []struct {
		frames [][]byte
		cause  string
	}{
		{nil, "no delimiter"},
		{good[1:], "no delimiter"},
		{good[:5], "4 frames after"},
		{good, "replayed"},
		{append(slices.Clone(good), []byte("unsigned buffer")), "replayed"},
		{with(1, bytes.ToUpper(good[1])), "wrong signature"},
		{with(1, nil), "wrong signature"},
		{with(5, []byte(`{"code":"x"}`)), "wrong signature"},
		{signed(newCodec(t, "other"), goodHeader, "{}", "{}", "{}"), "wrong signature"},
		{signed(c, "{", "{}", "{}", "{}"), "the header is not a JSON object"},
		{signed(c, goodHeader, "{}", "", "{}"), "the metadata is not a JSON object"},
		{signed(c, goodHeader, "{}", "{}", "null"), "the content is not a JSON object"},
		{signed(c, goodHeader, "{}", "{}", strings.Repeat(`{"a":`, 20000)+"1"+strings.Repeat("}", 20000)), "the content"},
		{signed(c, `{"msg_id":"1"}`, "{}", "{}", "{}"), "lacks msg_id or msg_type"},
		{signed(c, `{"msg_id":"1","msg_type":2}`, "{}", "{}", "{}"), "msg_type"},
		{signed(c, "{\"msg_id\":\"\xff\",\"msg_type\":\"a\"}", "{}", "{}", "{}"), "not UTF-8"},
	} {
		if _, err := c.Decode(test.frames); err == nil || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("Decode(%.60q) = %v, want %q", test.frames, err, test.cause)
		}
	}
}

func TestEmptyKeyTurnsSigningOff(t *testing.T) {
	c := newCodec(t, "")
	frames, _, err := c.Encode(nil, "status", nil, struct{}{})
	if err != nil || len(frames[1]) != 0 {
		t.Fatalf("Encode = %q, %v", frames, err)
	}
	for range 2 {
		if _, err := c.Decode(frames); err != nil {
			t.Error(err)
		}
	}
}

func TestSignaturesAreBounded(t *testing.T) {
	var s signatures
	numbered := func(i int) []byte { return binary.BigEndian.AppendUint64(make([]byte, 8), uint64(i)) }
	const last = 2 * remembered
	for i := range last + 1 {
		if !s.add(numbered(i)) {
			t.Fatalf("signature %d is taken for a replay", i)
		}
	}
	if s.add(numbered(last - remembered)) {
		t.Error("a recent signature was forgotten")
	}
	if held := len(s.recent) + len(s.older); held > last {
		t.Errorf("%d signatures are held", held)
	}
}

// FuzzDecode cuts its input into frames at each zero byte. It tries them as they are, and with a right
// signature, which the fuzzer could never find.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(goodHeader + "\x00{}\x00{}\x00{\"code\":\"1\"}"))
	f.Add([]byte(goodHeader + "\x00" + goodHeader + "\x00 {} \x00{}\x00buffer"))
	f.Add([]byte("hop\x00<IDS|MSG>\x00abc\x00" + goodHeader + "\x00{}\x00{}\x00{}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		c := newCodec(t, "key")
		frames := bytes.Split(data, []byte{0})
		if _, err := c.Decode(frames); err == nil {
			t.Fatal("accepted an unsigned message")
		}
		signature := hex.AppendEncode(nil, c.sign(frames[:min(len(frames), len(partNames))]))
		frames = append([][]byte{delimiter, signature}, frames...)
		request, err := c.Decode(frames)
		if err != nil {
			return
		}
		if _, err := c.Decode(frames); err == nil {
			t.Fatal("accepted a message twice")
		}
		if !json.Valid(request.Content) {
			t.Fatalf("accepted the content %q", request.Content)
		}
		frames, _, err = c.Encode(request.Route, "reply", request, request.Content)
		if err != nil {
			t.Fatal(err)
		}
		if reply, err := c.Decode(frames); err != nil || reply.Parent != request.Ref {
			t.Fatalf("the reply to %+v is %+v, %v", request.Ref, reply, err)
		}
	})
}
