package cli

import (
	"context"
	"strings"
	"testing"
)

func TestPanicIsReportedWithItsStack(t *testing.T) {
	faulty := &command{name: "faulty", action: func(context.Context, string) error { panic("on purpose") }}
	err := runGuarded([]*command{faulty}, []string{"seqjoin", "faulty"})
	if err == nil || !strings.Contains(err.Error(), "on purpose") || !strings.Contains(err.Error(), "app_test.go:") {
		t.Errorf("got %v", err)
	}
}
