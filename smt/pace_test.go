package smt

import (
	"testing"
	"time"
)

func TestOnlySlowSolversArePaced(t *testing.T) {
	ago := func(d time.Duration) time.Time { return time.Now().Add(-d) }
	later := time.Now().Add(time.Hour) // a request or a start that took no time, however slow the test

	native := pace{last: later}
	native.answered(later)
	if native.answered(ago(time.Minute)); native.slow || native.pause > 0 {
		t.Errorf("a hard query gives a quick solver a pause of %v", native.pause)
	}
	slow := pace{last: ago(time.Second)}
	slow.answered(ago(time.Second))
	if slow.answered(ago(time.Minute)); slow.pause != maxPause {
		t.Errorf("a slow solver gets a pause of %v", slow.pause)
	}
	if slow.answered(later); slow.pause > 0 {
		t.Errorf("a solver that was only slow to start keeps a pause of %v", slow.pause)
	}
}
