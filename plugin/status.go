package plugin

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/internal/wire"
)

// maxField keeps a diagnostic within what gRPC allows in trailers, however long a name is.
const maxField = 1024

// toStatus turns a job's error into a call's.
func toStatus(err error) error {
	var e *netlist.Error
	if !errors.As(err, &e) {
		return status.FromContextError(err).Err()
	}
	code := codes.InvalidArgument
	if e.Limit {
		code = codes.ResourceExhausted
	}
	field := func(text string) []byte { return []byte(text[:min(len(text), maxField)]) }
	detailed, err := status.New(code, strings.ToValidUTF8(string(field(e.Error())), "?")).WithDetails(&wire.Diagnostic{
		File: field(e.File), Line: int32(e.Line), Column: int32(e.Column), Message: field(e.Message),
		Hint: field(e.Hint), Source: field(e.Source), Caret: int32(e.Caret), Limit: e.Limit,
	})
	if err != nil {
		return err
	}
	return detailed.Err()
}

// fromStatus is the inverse of toStatus.
func fromStatus(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if status.Code(err) == codes.DeadlineExceeded { // The plugin's clock was the first to say so.
		return context.DeadlineExceeded
	}
	for _, detail := range status.Convert(err).Details() {
		if d, ok := detail.(*wire.Diagnostic); ok {
			return &netlist.Error{
				Position: netlist.Position{File: string(d.GetFile()), Line: int(d.GetLine()), Column: int(d.GetColumn())},
				Message:  string(d.GetMessage()), Hint: string(d.GetHint()),
				Source: string(d.GetSource()), Caret: int(d.GetCaret()), Limit: d.GetLimit(),
			}
		}
	}
	return fmt.Errorf("faultline plugin: %w", err)
}
