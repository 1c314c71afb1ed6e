package soundness

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/hoare-imp/hoare/smt"
	"github.com/hoare-imp/hoare/verify"
)

var (
	solverList = flag.String("solvers", cmp.Or(os.Getenv("HOARE_TEST_SOLVERS"), "z3 cvc5"),
		"the solver under test, then those that must not contradict it, separated by spaces")
	everything = flag.Bool("all", false, "try every pair of operands, and every command on the excessive programs")
	stopEarly  = flag.Bool("first", false, "stop at the first fault")
)

// root is that of the module.
const root = "../.."

// bin is a directory at the front of the PATH.
var bin string

func TestMain(m *testing.M) {
	var err error
	if bin, err = os.MkdirTemp("", "soundness"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	m.Run()
}

// install puts hoare on the PATH.
var install = sync.OnceValue(func() error {
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", bin, root+"/cmd/hoare").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
})

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A worker has a process of each solver to itself.
type worker struct {
	solvers  []solver // the first is the one under test
	verifier *verify.Verifier
	dir      string
}

type solver struct {
	name string
	pool *smt.Pool
}

func newWorker(t *testing.T) *worker {
	w := &worker{dir: t.TempDir()}
	for name := range strings.FieldsSeq(*solverList) {
		pool := smt.NewPool(name, 1)
		t.Cleanup(pool.Close)
		w.solvers = append(w.solvers, solver{name, pool})
	}
	w.verifier = verify.New(verify.Config{Solver: w.solvers[0].name, Jobs: 1})
	t.Cleanup(w.verifier.Close)
	return w
}

// tellEvery spaces the lines that show how far a long run has got.
const tellEvery = 1000

// share deals the numbers below n out to one worker for each core.
func share(t *testing.T, n int, do func(w *worker, i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		w := newWorker(t)
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < n && (!*stopEarly || !t.Failed()); i = int(next.Add(1) - 1) {
				if i > 0 && i%tellEvery == 0 {
					t.Logf("%s of %s", thousands(i), thousands(n))
				}
				do(w, i)
			}
		})
	}
	workers.Wait()
}

// safely turns a panic into an error.
func safely(do func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	return do()
}

// A row is a line of a table of counts.
type row string

// A tally counts from many goroutines.
type tally struct {
	mu     sync.Mutex
	counts map[row]int
}

func (t *tally) add(r row, n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.counts == nil {
		t.counts = map[row]int{}
	}
	t.counts[r] += n
}

// table returns the rows in Markdown.
func (t *tally) table(rows ...row) string {
	text := "\n| what | how many |\n|---|---:|\n"
	for _, r := range rows {
		text += fmt.Sprintf("| %s | %s |\n", r, thousands(t.counts[r]))
	}
	return text
}

func thousands(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", thousands(n/1000), n%1000)
}
