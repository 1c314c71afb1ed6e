package cli

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func TestServeListensOnLoopbackUntilInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	output, stdout := io.Pipe()
	ended := make(chan status, 1)
	go func() {
		ended <- execute(ctx, newEnv(nil, stdout, stdout), commands(), []string{"serve", "--listen", "0"})
		stdout.Close()
	}()
	line, _ := bufio.NewReader(output).ReadString('\n')
	address := regexp.MustCompile(`http://127\.0\.0\.1:(\d+)/`).FindStringSubmatch(line)
	if address == nil {
		t.Fatalf("it said %q", line)
	}

	reply, err := http.Post(address[0]+"api/verify", "application/json", strings.NewReader(`{"source": "x := 1 { x = 1 }"}`))
	if err != nil {
		t.Fatal(err)
	}
	defer reply.Body.Close()
	if body, _ := io.ReadAll(reply.Body); !strings.Contains(string(body), `"verdict":"verified"`) {
		t.Errorf("it answered %s", body)
	}

	var complaint strings.Builder
	second := execute(ctx, newEnv(nil, io.Discard, &complaint), commands(), []string{"serve", "--listen", address[1]})
	if second != statusBadInput || !strings.Contains(complaint.String(), "choose another port") {
		t.Errorf("a second server on the port ended with status %d and said %q", second, complaint.String())
	}

	interrupt()
	if s := <-ended; s != statusOK {
		t.Errorf("Ctrl-C ended it with status %d", s)
	}
}
