package refine

import (
	"math"
	"strings"
	"testing"

	"hitsub/core/internal/scaling"
)

func TestThePolicy(t *testing.T) {
	const T, roomy = 10, 100
	stoppedAt := func(gradient float64) scaling.Descent { return scaling.Descent{Gradient: gradient} }
	for _, c := range []struct {
		name  string
		round record
		want  plan
	}{
		{"the cost fell but is far above the value",
			record{improved: true, converged: true, gap: 1, room: roomy},
			plan{coldness: 2.3 * T, newtonSteps: 1, keepGaps: true}},
		{"a flag whose blocks pass load through the springs is not tried, and T grows slowly",
			record{improved: true, converged: true, gap: 0.01, room: roomy, passed: 1},
			plan{coldness: 1.3 * T, newtonSteps: 1, keepGaps: true}},
		{"T stays if a scaling ran off along steps that are now split",
			record{improved: true, gap: 1, room: roomy, scaled: 2, blocks: 5},
			plan{coldness: T, newtonSteps: 1, keepGaps: true}},
		{"a gain that nearly closes the gap ends the idle rounds, and is worth a quick attempt",
			record{improved: true, converged: true, gap: 0.01, room: roomy, idle: 7},
			plan{attempt: quick, coldness: 2.3 * T, newtonSteps: 1, keepGaps: true}},
		{"T grows no further than the range of a scaling allows",
			record{improved: true, converged: true, gap: 0.2, room: 1.2},
			plan{coldness: 1.2 * T, newtonSteps: 1, keepGaps: true}},
		{"T falls if that range is used up",
			record{improved: true, converged: true, gap: 1, room: 0.9},
			plan{coldness: 0.8 * T, newtonSteps: 1, keepGaps: true}},
		{"an idle round far from the optimum needs a colder scaling",
			record{converged: true, gap: 1, room: roomy},
			plan{coldness: 3 * T, idle: 1, newtonSteps: 1, keepGaps: true, keepTight: true}},
		{"the first idle round near the optimum",
			record{converged: true, gap: 0.2, room: roomy},
			plan{attempt: quick, coldness: 3 * T, idle: 1, newtonSteps: 1, keepGaps: true, keepTight: true}},
		{"the second",
			record{converged: true, gap: 0.2, room: roomy, idle: 1},
			plan{attempt: thorough, coldness: 3 * T, idle: 2, newtonSteps: 2, keepGaps: true, keepTight: true}},
		{"on a plateau the old gaps are given up",
			record{converged: true, gap: 1, room: roomy, idle: 2},
			plan{attempt: thorough, coldness: 3 * T, idle: 3, newtonSteps: 2, keepTight: true}},
		{"a flag that got dearer is not tried",
			record{converged: true, worse: true, gap: 0.01, room: roomy},
			plan{coldness: 0.8 * T, idle: 1, newtonSteps: 1, keepGaps: true, keepTight: true}},
		{"a scaling that did not converge is resumed",
			record{descent: stoppedAt(0.5), gap: 0.01, room: roomy},
			plan{coldness: 0.8 * T, idle: 1, newtonSteps: 1, keepGaps: true, keepTight: true, resumeFrom: 0.5}},
		{"and again while that helps",
			record{descent: stoppedAt(0.2), resumedFrom: 0.5, gap: 1, room: roomy, idle: 1},
			plan{coldness: 0.8 * T, idle: 2, newtonSteps: 2, keepGaps: true, keepTight: true, resumeFrom: 0.2}},
		{"but forgotten once it runs off",
			record{descent: stoppedAt(0.7), resumedFrom: 0.5, gap: 1, room: roomy, idle: 1},
			plan{coldness: 0.8 * T, idle: 2, newtonSteps: 2, keepGaps: true, keepTight: true, forgetScaling: true}},
		{"patience ends",
			record{converged: true, gap: 1, room: 1, idle: 39},
			plan{attempt: thorough, giveUp: true, coldness: T, idle: 40, newtonSteps: 4, keepTight: true}},
	} {
		c.round.coldness = T
		got := decide(c.round)
		if math.Abs(got.coldness-c.want.coldness) < 1e-12 {
			got.coldness = c.want.coldness
		}
		if got != c.want {
			t.Errorf("%s:\n got %+v\nwant %+v", c.name, got, c.want)
		}
	}
}

func TestAStallBlamesNoiseOnlyIfItsRecordDoes(t *testing.T) {
	for _, c := range []struct {
		round record
		want  string
		noise bool
	}{
		{record{converged: true, doubtful: 2}, "too near tol", true},
		{record{converged: true, worse: true}, "too near tol", true},
		{record{largest: 17, descent: scaling.Descent{Gradient: 0.2}}, "17 dimensions stopped at a gradient of 2e-01", false},
		{record{converged: true}, "too ill conditioned", true},
	} {
		if got := c.round.cause(); !strings.Contains(got, c.want) || strings.Contains(got, "noise") != c.noise {
			t.Errorf("%+v: %s", c.round, got)
		}
	}
}
