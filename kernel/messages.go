package kernel

import "encoding/json"

// The content of each message, as in https://jupyter-client.readthedocs.io/en/latest/messaging.html.

const (
	statusOK      = "ok"
	statusError   = "error"
	statusAborted = "aborted"
)

// empty is the JSON object with no members.
type empty struct{}

type statusReply struct {
	Status string `json:"status"`
}

type errorReply struct {
	Status string `json:"status"`
	*Error
}

type kernelInfoReply struct {
	Status          string `json:"status"`
	ProtocolVersion string `json:"protocol_version"`
	Info
	HelpLinks         [0]empty  `json:"help_links"`
	SupportedFeatures [0]string `json:"supported_features"`
	Debugger          bool      `json:"debugger"`
}

type shutdownRequest struct {
	Restart bool `json:"restart"`
}

type shutdownReply struct {
	Status  string `json:"status"`
	Restart bool   `json:"restart"`
}

type executeRequest struct {
	Code            string            `json:"code"`
	Silent          bool              `json:"silent"`
	StoreHistory    bool              `json:"store_history"`
	UserExpressions map[string]string `json:"user_expressions"`
	AllowStdin      bool              `json:"allow_stdin"`
	StopOnError     bool              `json:"stop_on_error"`
}

// UnmarshalJSON gives absent fields the protocol's defaults.
func (r *executeRequest) UnmarshalJSON(data []byte) error {
	type plain executeRequest
	*r = executeRequest{StoreHistory: true, StopOnError: true}
	return json.Unmarshal(data, (*plain)(r))
}

type executeReply struct {
	Status          string         `json:"status"`
	ExecutionCount  int            `json:"execution_count"`
	UserExpressions map[string]any `json:"user_expressions"` // each a valueReply or an errorReply
	Payload         [0]empty       `json:"payload"`
	*Error
}

type valueReply struct {
	Status   string          `json:"status"`
	Data     json.RawMessage `json:"data"`
	Metadata empty           `json:"metadata"`
}

// A codeRequest is the content of complete_request, inspect_request and is_complete_request.
type codeRequest struct {
	Code        string `json:"code"`
	CursorPos   *int   `json:"cursor_pos"`
	DetailLevel int    `json:"detail_level"`
}

type completeReply struct {
	Status      string   `json:"status"`
	Matches     []string `json:"matches"`
	CursorStart int      `json:"cursor_start"`
	CursorEnd   int      `json:"cursor_end"`
	Metadata    struct {
		Types []typedMatch `json:"_jupyter_types_experimental"`
	} `json:"metadata"`
}

type typedMatch struct {
	Start     int    `json:"start"`
	End       int    `json:"end"`
	Text      string `json:"text"`
	Type      string `json:"type"`
	Signature string `json:"signature"`
}

type inspectReply struct {
	Status   string            `json:"status"`
	Found    bool              `json:"found"`
	Data     map[string]string `json:"data"`
	Metadata empty             `json:"metadata"`
}

type isCompleteReply struct {
	Status string  `json:"status"`
	Indent *string `json:"indent,omitempty"`
}

type historyRequest struct {
	Output     bool   `json:"output"`
	AccessType string `json:"hist_access_type"`
	Session    int    `json:"session"`
	Start      int    `json:"start"`
	Stop       int    `json:"stop"`
	N          *int   `json:"n"`
	Pattern    string `json:"pattern"`
	Unique     bool   `json:"unique"`
}

type historyReply struct {
	Status string `json:"status"`
	// Each row is the session, the count, and the input or a pair of input and output.
	History [][3]any `json:"history"`
}

type commInfoReply struct {
	Status string `json:"status"`
	Comms  empty  `json:"comms"`
}

type commOpen struct {
	CommID string `json:"comm_id"`
}

type commClose struct {
	CommID string `json:"comm_id"`
	Data   empty  `json:"data"`
}

type iopubWelcome struct {
	Subscription string `json:"subscription"`
}

type kernelStatus struct {
	ExecutionState string `json:"execution_state"`
}

type executeInput struct {
	Code           string `json:"code"`
	ExecutionCount int    `json:"execution_count"`
}

type executeResult struct {
	ExecutionCount int            `json:"execution_count"`
	Data           map[string]any `json:"data"`
	Metadata       empty          `json:"metadata"`
}

type stream struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// displayData is also the content of update_display_data.
type displayData struct {
	Data      map[string]any `json:"data"`
	Metadata  empty          `json:"metadata"`
	Transient struct {
		DisplayID string `json:"display_id,omitempty"`
	} `json:"transient"`
}

type clearOutput struct {
	Wait bool `json:"wait"`
}

type inputRequest struct {
	Prompt   string `json:"prompt"`
	Password bool   `json:"password"`
}

type inputReply struct {
	Value string `json:"value"`
}
