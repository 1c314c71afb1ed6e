package smt

import "time"

// A pace leaves a pause between a slow solver's reply and the next request.
//
// Z3's WebAssembly build answers on a thread that it clears away just afterwards, and that
// clearing can overwrite the end of a request which has already arrived. Such a solver takes
// hundreds of milliseconds to start and several over any request, so the pause costs it little.
// A native one starts too fast to get any.
type pace struct {
	last  time.Time     // the last reply, or at first the start of the process
	pause time.Duration // to leave after it: as long as the quickest reply took
	slow  bool          // it was slow to start
	known bool          // there has been a reply
}

const (
	slowStart = 150 * time.Millisecond
	maxPause  = 20 * time.Millisecond
)

// wait returns when the next request may be sent, and tells the time.
func (p *pace) wait() time.Time {
	time.Sleep(p.pause - time.Since(p.last))
	return time.Now()
}

// answered notes the reply to a request that was sent at the given time.
func (p *pace) answered(asked time.Time) {
	now := time.Now()
	if !p.known && now.Sub(p.last) > slowStart {
		p.slow, p.pause = true, maxPause
	}
	p.pause = min(p.pause, now.Sub(asked))
	p.last, p.known = now, true
}
