package loops

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// symbol is a variable of a polynomial: the counter of a loop if it is even, and a size if it is odd.
type symbol int

func (s symbol) isLoop() bool { return s%2 == 0 }

// monomial has four bytes for each of its symbols, in their order: three for the symbol and one for
// its power, which may be negative.
type monomial string

func (m monomial) powers() map[symbol]int {
	powers := map[symbol]int{}
	for ; m != ""; m = m[4:] {
		powers[symbol(m[0])<<16|symbol(m[1])<<8|symbol(m[2])] = int(int8(m[3]))
	}
	return powers
}

func monomialOf(powers map[symbol]int) monomial {
	var bytes []byte
	for _, s := range slices.Sorted(maps.Keys(powers)) {
		if powers[s] != 0 {
			bytes = append(bytes, byte(s>>16), byte(s>>8), byte(s), byte(powers[s]))
		}
	}
	return monomial(bytes)
}

// times returns m·other^power.
func (m monomial) times(other monomial, power int) monomial {
	if other == "" {
		return m
	}
	powers := m.powers()
	for s, p := range other.powers() {
		powers[s] += power * p
	}
	return monomialOf(powers)
}

// isBelow reports whether m/other tends to zero or stays bounded, however the sizes grow.
func (m monomial) isBelow(other monomial) bool {
	for _, p := range m.times(other, -1).powers() {
		if p > 0 {
			return false
		}
	}
	return m != other
}

func (m monomial) degree() (sum int) {
	for _, p := range m.powers() {
		sum += p
	}
	return sum
}

// polynomial is a subscript or a loop bound. It has no zero coefficient, and never changes.
// Nil stands for a value that is not known.
type polynomial map[monomial]*big.Rat

func constant(c *big.Rat) polynomial {
	if c.Sign() == 0 {
		return polynomial{}
	}
	return polynomial{"": c}
}

func whole(c int64) polynomial { return constant(big.NewRat(c, 1)) }

func variable(s symbol) polynomial {
	return polynomial{monomialOf(map[symbol]int{s: 1}): big.NewRat(1, 1)}
}

// accumulate adds a term to a polynomial that is being built.
func (p polynomial) accumulate(m monomial, c *big.Rat) {
	if old := p[m]; old != nil {
		c = new(big.Rat).Add(old, c)
	}
	if p[m] = c; c.Sign() == 0 {
		delete(p, m)
	}
}

func (p polynomial) plus(q polynomial) polynomial {
	if p == nil || q == nil {
		return nil
	}
	sum := maps.Clone(p)
	for m, c := range q {
		sum.accumulate(m, c)
	}
	return sum
}

func (p polynomial) negated() polynomial           { return p.times(whole(-1)) }
func (p polynomial) minus(q polynomial) polynomial { return p.plus(q.negated()) }

// times is nil if the product would have more than maxTerms terms before they are collected.
func (p polynomial) times(q polynomial) polynomial {
	if p == nil || q == nil || len(p)*len(q) > maxTerms {
		return nil
	}
	product := polynomial{}
	for m, c := range p {
		for n, d := range q {
			product.accumulate(m.times(n, 1), new(big.Rat).Mul(c, d))
		}
	}
	return product
}

// inverse is nil unless p has one term.
func (p polynomial) inverse() polynomial {
	if len(p) != 1 {
		return nil
	}
	m := p.leading()
	return polynomial{monomial("").times(m, -1): new(big.Rat).Inv(p[m])}
}

// isModest reports whether p is within the limits that keep arithmetic quick and its powers in a byte.
func (p polynomial) isModest() bool {
	for m, c := range p {
		total := 0
		for _, power := range m.powers() {
			total += max(power, -power)
		}
		if total > maxPower || max(c.Num().BitLen(), c.Denom().BitLen()) > maxBits {
			return false
		}
	}
	return p != nil && len(p) <= maxTerms
}

// number returns the value of a constant, and nil for anything else.
func (p polynomial) number() *big.Rat {
	switch {
	case p != nil && len(p) == 0:
		return new(big.Rat)
	case len(p) == 1:
		return p[""]
	}
	return nil
}

// leading returns a monomial of the highest degree, preferring those with positive coefficients.
func (p polynomial) leading() (best monomial) {
	for i, m := range slices.Sorted(maps.Keys(p)) {
		if higher := m.degree() - best.degree(); i == 0 || higher > 0 || higher == 0 && p[m].Sign() > p[best].Sign() {
			best = m
		}
	}
	return best
}

// isNegative reports whether p is negative once all the sizes are large.
func (p polynomial) isNegative() bool { return len(p) > 0 && p[p.leading()].Sign() < 0 }

func (p polynomial) abs() polynomial {
	if p.isNegative() {
		return p.negated()
	}
	return p
}

// exceeds reports whether p > q, but for terms of lower order than some term of p.
func (p polynomial) exceeds(q polynomial) bool {
	difference := p.minus(q).minus(whole(1))
	for m, c := range difference {
		covered := c.Sign() > 0
		for n, d := range p {
			covered = covered || d.Sign() > 0 && m.isBelow(n)
		}
		if !covered {
			return false
		}
	}
	return difference != nil
}

// over returns p/q if that is a number, and otherwise nil.
func (p polynomial) over(q polynomial) (ratio *big.Rat) {
	for m, c := range p {
		if len(p) != len(q) || q[m] == nil {
			return nil
		}
		next := new(big.Rat).Quo(c, q[m])
		if ratio != nil && ratio.Cmp(next) != 0 {
			return nil
		}
		ratio = next
	}
	return ratio
}

// linear splits p into the coefficient of each counter, and the rest.
func (p polynomial) linear() (coefficients map[symbol]polynomial, rest polynomial) {
	coefficients, rest = map[symbol]polynomial{}, polynomial{}
	for m, c := range p {
		into, powers := rest, m.powers()
		for s := range powers {
			if s.isLoop() {
				if coefficients[s] == nil {
					coefficients[s] = polynomial{}
				}
				into = coefficients[s]
				delete(powers, s)
			}
		}
		into[monomialOf(powers)] = c
	}
	return coefficients, rest
}

// counters returns the loops on which p depends, in order.
func (p polynomial) counters() []symbol {
	coefficients, _ := p.linear()
	return slices.Sorted(maps.Keys(coefficients))
}

func (p polynomial) moves() bool { return len(p.counters()) > 0 }

// with returns p with a value in place of a counter.
func (p polynomial) with(counter symbol, value polynomial) polynomial {
	if coefficients, _ := p.linear(); coefficients[counter] != nil {
		return p.plus(coefficients[counter].times(value.minus(variable(counter))))
	}
	return p
}

// key is equal for equal polynomials.
func (p polynomial) key() string {
	var text strings.Builder
	for _, m := range slices.Sorted(maps.Keys(p)) {
		fmt.Fprintf(&text, "%x*%s ", string(m), p[m].RatString())
	}
	return text.String()
}
