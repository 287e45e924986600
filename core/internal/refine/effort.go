package refine

import "math"

// effort counts the rounds since the cost last fell. The more there are, the harder each round tries.
//
// No one choice suits every family, so the remedies take turns. Their periods differ, which lets
// them meet in many combinations.
type effort int

// patience is the effort at which a run counts as stalled.
const patience effort = 40

// stuck says that the rounds alone no longer gain.
func (e effort) stuck() bool { return e > 1 }

// trustsGaps says that a gap in the spectrum still keeps a step that has no multiplier.
func (e effort) trustsGaps() bool { return e < 3 }

// keepsFarBlocksApart is false in every eighth round, in case their step hides the optimum.
func (e effort) keepsFarBlocksApart() bool { return e%8 != 7 }

// finishesOnAllSteps is false in every third attempt. Steps without a multiplier make smaller
// blocks, but may hide the optimum.
func (e effort) finishesOnAllSteps() bool { return e%3 < 2 }

// forgetsFailure is true in every fourth round, as a scaling that ran off may lead every later one astray.
func (e effort) forgetsFailure() bool { return e%4 == 3 }

// finishBudget is how far H may move in an attempt to finish.
func (e effort) finishBudget() float64 { return 6 * math.Pow(1.5, float64(e)) }

// newtonSteps limits one scaling. The blocks' scalars cross the flag's LP in a number of steps that
// grows with its size. A minimum at the far end of a curved valley takes several times as many.
func (e effort) newtonSteps(blocks int) int { return (40 + blocks/2) * (1 + min(int(e)/2, 3)) }
