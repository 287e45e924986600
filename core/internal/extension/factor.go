package extension

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
)

// byDegree splits a monic f modulo a prime. Entry e is the product of its irreducible factors of degree e,
// or nil. Those are the factors of t^(pᵉ) − t that have no lower degree. A repeated factor leaves a product
// of a degree below f's, and nothing else of meaning.
func (r residues) byDegree(f polynomial) []polynomial {
	products, power := make([]polynomial, len(f)), variable
	for e := 1; 2*e <= f.degree(); e++ {
		power = r.power(power, r.modulus, f)
		if common := r.gcd(f, r.add(power, -1, variable)); common.degree() > 0 {
			products[e] = common
			f, _ = r.divide(f, common)
		}
	}
	if f.degree() > 0 {
		products[f.degree()] = f
	}
	return products
}

// isIrreducible decides that for a monic f modulo a prime.
func (r residues) isIrreducible(f polynomial) bool { return r.byDegree(f)[f.degree()] != nil }

// units returns pᵉ − 1.
func (r residues) units(e int) *big.Int {
	order := new(big.Int).Exp(r.modulus, big.NewInt(int64(e)), nil)
	return order.Sub(order, one)
}

// split returns the factors of a product of distinct irreducibles of degree e, modulo an odd prime.
// A random polynomial is a square modulo about half of them (Cantor and Zassenhaus).
func (r residues) split(f polynomial, e int, rng *rand.Rand) []polynomial {
	half := new(big.Int).Rsh(r.units(e), 1)
	for f.degree() > e {
		random := zeros(f.degree())
		for _, c := range random {
			c.SetUint64(rng.Uint64())
		}
		part := r.gcd(f, r.add(r.power(r.tidy(random), half, f), -1, polynomial{one}))
		if 0 < part.degree() && part.degree() < f.degree() {
			other, _ := r.divide(f, part)
			return append(r.split(part, e, rng), r.split(other, e, rng)...)
		}
	}
	return []polynomial{f}
}

// RandomRoot draws a large prime modulo which the modulus of a number field has a root, and returns both.
// At least one prime in d has one.
func (k *Field) RandomRoot(rng *rand.Rand) (field.Prime, uint64) {
	for {
		p := field.Random(rng, field.Limit)
		r := modulo(p)
		f := r.reduce(polynomialOf(k.Modulus))
		if linear := r.gcd(f, r.add(r.power(variable, r.modulus, f), -1, variable)); linear.degree() > 0 {
			return p, p.Neg(r.split(linear, 1, rng)[0][0].Uint64())
		}
	}
}

// isIrreducibleOverQ decides that for a monic f of degree 2 or more, by Zassenhaus's method. A factor is
// a product of factors modulo a prime, and shows itself modulo a high power of that prime.
func isIrreducibleOverQ(f polynomial) bool {
	r, factors := fewFactors(f)
	if len(factors) < 2 || f[0].Sign() == 0 {
		return len(factors) == 1
	}
	// A coefficient of a factor is at most 2ᵈ times the length of f's list of coefficients (Mignotte).
	bits := 0
	for _, c := range f {
		bits = max(bits, c.BitLen()+2*len(f))
	}
	high := residues{new(big.Int).Exp(r.modulus, big.NewInt(int64(bits/(r.modulus.BitLen()-1)+1)), nil)}
	for i, g := range factors {
		factors[i] = r.liftFactor(f, g, high)
	}
	for count := 1; 2*count <= len(factors); count++ {
		if high.hasFactor(f, nil, one, factors, count) {
			return false
		}
	}
	return true
}

// fewFactors factors f modulo the best of a few primes. It returns no factors if f has a repeated one
// modulo each of them, which for random primes means that it has one over Q.
func fewFactors(f polynomial) (best residues, factors []polynomial) {
	const primes = 8
	rng, fewest := rand.New(rand.NewPCG(1, 1)), len(f)
	var products []polynomial
	for i := 0; i < primes && fewest > 1; i++ {
		r := modulo(field.Random(rng, field.FastLimit))
		if r.gcd(r.reduce(f), r.derivative(f)).degree() > 0 {
			continue
		}
		found, count := r.byDegree(r.reduce(f)), 0
		for e, product := range found {
			if product != nil {
				count += product.degree() / e
			}
		}
		if count < fewest {
			best, products, fewest = r, found, count
		}
	}
	for e, product := range products {
		if product != nil {
			factors = append(factors, best.split(product, e, rng)...)
		}
	}
	return best, factors
}

// liftFactor turns a simple irreducible factor g of f modulo a prime into a factor modulo a power of it.
// Each correction gains one power (Hensel).
func (r residues) liftFactor(f, g polynomial, high residues) polynomial {
	cofactor, _ := r.divide(f, g)
	inverse := r.power(cofactor, new(big.Int).Sub(r.units(g.degree()), one), g)
	for {
		rest := high.rest(f, g)
		if len(rest) == 0 {
			return g
		}
		g = high.add(g, 1, high.rest(high.mul(rest, inverse), g))
	}
}

// hasFactor reports whether the chosen polynomials, with count more of the others, multiply to a factor
// of f over the integers. constant is the constant term of their product, which rules out most choices.
func (r residues) hasFactor(f polynomial, chosen []polynomial, constant *big.Int, others []polynomial, count int) bool {
	if count > 0 {
		for i, g := range others[:len(others)-count+1] {
			next := new(big.Int).Mul(constant, g[0])
			if r.hasFactor(f, append(slices.Clip(chosen), g), r.centre(next), others[i+1:], count-1) {
				return true
			}
		}
		return false
	}
	if constant.Sign() == 0 || new(big.Int).Rem(f[0], constant).Sign() != 0 {
		return false
	}
	product := polynomial{one}
	for _, g := range chosen {
		product = r.mul(product, g)
	}
	for _, c := range product {
		r.centre(c)
	}
	return len(residues{}.rest(f, product)) == 0
}

// centre replaces a number by its residue nearest to zero, and returns it.
func (r residues) centre(c *big.Int) *big.Int {
	if c.Mod(c, r.modulus).Cmp(new(big.Int).Rsh(r.modulus, 1)) > 0 {
		c.Sub(c, r.modulus)
	}
	return c
}
