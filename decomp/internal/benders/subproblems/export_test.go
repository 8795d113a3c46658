package subproblems

import "github.com/vprpc/vprpc/decomp/internal/audit"

// Record tells an audit that the request's first part gave this answer.
func (l *Local) Record(log *audit.Log, request Request, answer Answer) {
	(&visit{Local: l, part: &l.parts[request.Parts[0]], request: &request}).record(log, answer)
}
