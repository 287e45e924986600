package integer

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
)

// Remainders gathers the images of a rational subspace modulo several primes, by the Chinese remainder theorem.
type Remainders struct {
	leads    []int
	residues Rows
	modulus  *big.Int
}

// Add takes in one more image, in reduced echelon form. It refuses one that has other leads than the first,
// since one of the two primes then divides a denominator, and one whose prime has been used.
func (c *Remainders) Add(p field.Prime, image field.Rows) bool {
	leads, prime := make([]int, len(image)), new(big.Int).SetUint64(uint64(p))
	for i, row := range image {
		leads[i] = field.Lead(row)
	}
	if c.modulus == nil {
		c.leads, c.residues, c.modulus = leads, FromField(image), prime
		return true
	}
	t := new(big.Int).Mod(c.modulus, prime)
	if t.Sign() == 0 || !slices.Equal(leads, c.leads) {
		return false
	}
	inverse := p.Inv(t.Uint64())
	for i, row := range c.residues.Modulo(p) {
		for j, known := range row {
			t.SetUint64(p.Mul(inverse, p.Add(image[i][j], p.Neg(known))))
			c.residues[i][j].Add(&c.residues[i][j], t.Mul(t, c.modulus))
		}
	}
	c.modulus.Mul(c.modulus, prime)
	return true
}

// Rows returns multiples of the rows of the rational echelon form, if the primes so far make their entries short.
// Now and then they are short by chance, so the caller must check them.
func (c *Remainders) Rows(z *Ring) (rows Rows, short bool) {
	for _, residues := range c.residues {
		guess := z.NewReconstruction(c.modulus)
		for j := range residues {
			if residues[j].Sign() != 0 && !guess.Include(&residues[j]) {
				return nil, false
			}
		}
		row := residues.Clone()
		for j := range row {
			if row[j].Sign() != 0 {
				guess.Numerator(&row[j])
			}
		}
		rows = append(rows, row)
	}
	return rows, true
}
