package integer

import "math/big"

// Reconstruction looks for one denominator that turns many residues into short integers, by continued fractions.
type Reconstruction struct {
	Denominator          *big.Int
	ring                 *Ring
	modulus, half, bound *big.Int
}

// NewReconstruction starts with the denominator 1.
func (z *Ring) NewReconstruction(modulus *big.Int) *Reconstruction {
	const marginBits = 8 // on either side of the fraction, so that a false one is unlikely
	bound := new(big.Int).Lsh(one, uint(max(0, modulus.BitLen()/2-marginBits)))
	return &Reconstruction{big.NewInt(1), z, modulus, new(big.Int).Rsh(modulus, 1), bound}
}

// Include extends the denominator to one more residue, and reports whether it is still short.
func (c *Reconstruction) Include(residue *big.Int) bool {
	var q, t big.Int
	r0, r1, t0, t1 := new(big.Int).Set(c.modulus), new(big.Int).Set(residue), big.NewInt(0), big.NewInt(1)
	c.Numerator(r1)
	for r1.Abs(r1); r1.Cmp(c.bound) > 0; r0, r1, t0, t1 = r1, r0, t1, t0 {
		c.ring.spend(4, c.modulus)
		q.QuoRem(r0, r1, r0)
		t0.Add(t0, t.Mul(&q, t1))
	}
	return c.Denominator.Mul(c.Denominator, t1).Cmp(c.bound) <= 0
}

// Numerator replaces a residue by its product with the denominator, as near to zero as the modulus allows.
func (c *Reconstruction) Numerator(residue *big.Int) {
	c.ring.spend(len(c.Denominator.Bits()), c.modulus)
	if residue.Mod(residue.Mul(residue, c.Denominator), c.modulus).Cmp(c.half) > 0 {
		residue.Sub(residue, c.modulus)
	}
}
