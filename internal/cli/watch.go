package cli

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/hoare-imp/hoare/internal/report"
	"github.com/hoare-imp/hoare/internal/watch"
)

// watch verifies the files, and then each again when it changes, until Ctrl-C or until
// nobody reads the output.
func (v *verification) watch(ctx context.Context) status {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	v.told = map[string]*verdict{}
	err := watch.Run(ctx, v.inputs(), func(ctx context.Context) {
		if v.round(ctx); ctx.Err() == nil && v.news {
			v.news = false
			fmt.Fprintf(v.stderr, "%s\n\n", v.errStyle.Paint(report.Faint, time.Now().Format("[15:04:05]")+" watching for changes; Ctrl-C stops"))
		}
		if v.screen.failure() != nil {
			stop()
		}
	})
	if v.screen.failure() != nil {
		return statusFailed
	}
	return v.fail(err)
}

// forgetAllBut forgets the verdicts on files that have gone, which is news.
func (v *verification) forgetAllBut(files []file) {
	present := map[string]bool{}
	for _, f := range files {
		present[f.path] = true
	}
	known := len(v.told)
	maps.DeleteFunc(v.told, func(path string, _ *verdict) bool { return !present[path] })
	v.news = v.news || len(v.told) < known
}
