package scaling

import "math"

// Descent describes how far Newton's method has come.
type Descent struct {
	Steps, Products int     // Newton steps, and the products with the Hessian that they took
	Gradient        float64 // its size now, as Measure gives it
	Before          float64 // its size before the last step, or +Inf
	Shear           float64 // how far the last step moved H, as a spectral radius without the scalars
	Travelled       float64 // the sum of those
	Stuck           bool    // no step could lower F
}

// Rule says when Newton's method stops.
type Rule struct {
	// Done is asked before each step.
	Done func(Descent) bool
	// MaxSteps ends the method right after that step, without a new gradient. Zero sets no limit.
	MaxSteps int
	// AfterStep, if not nil, may replace the scaled pieces by more accurate ones.
	AfterStep func()
}

// Minimize takes damped Newton steps until the rule is met, or none lowers F.
func (s *Scaling) Minimize(rule Rule) Descent {
	d := Descent{Gradient: math.Inf(1)}
	for rule.MaxSteps == 0 || d.Steps < rule.MaxSteps {
		d.Before = d.Gradient
		d.Gradient = s.measureRoughly()
		if rule.Done(d) {
			break
		}
		products := s.products
		shear, moved := s.takeStep(d.Gradient)
		d.Products += s.products - products
		if !moved {
			d.Stuck = true
			break
		}
		d.Steps++
		d.Shear = shear
		d.Travelled += shear
		if !s.traceless {
			s.rebalance(d.Gradient)
		}
		if rule.AfterStep != nil {
			rule.AfterStep()
		}
	}
	return d
}
