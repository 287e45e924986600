package loops

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func (p polynomial) at(values map[symbol]int64) *big.Rat {
	sum := new(big.Rat)
	for m, c := range p {
		product := new(big.Rat).Set(c)
		for s, power := range m.powers() {
			factor := big.NewRat(values[s], 1)
			if power < 0 {
				factor.Inv(factor)
			}
			for range max(power, -power) {
				product.Mul(product, factor)
			}
		}
		sum.Add(sum, product)
	}
	return sum
}

func TestArithmeticAgreesWithValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const counter, far = 0, 70001
	values := map[symbol]int64{counter: 5, 1: 7, 3: -2, far: 3}
	sizes := []polynomial{variable(1), variable(3), variable(far), variable(1).inverse(), whole(2), whole(-3)}
	random := func() polynomial {
		sum := whole(0)
		for range rng.IntN(4) {
			sum = sum.plus(sizes[rng.IntN(len(sizes))].times(sizes[rng.IntN(len(sizes))]))
		}
		return sum
	}
	for range 200 {
		a, b, c := random(), random(), random()
		want := new(big.Rat).Mul(a.at(values), c.at(values))
		want.Sub(want, b.at(values))
		if got := a.times(variable(counter)).minus(b).with(counter, c); got.moves() || got.at(values).Cmp(want) != 0 {
			t.Fatalf("a·i − b at i = c is %v, not %v", got.at(values), want)
		}
	}
}

// Two iterations touch one word exactly when the rows of the reference agree on them.
func TestRowsTellWordsApart(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	split := 0
	for range 300 {
		w, subscript := &walker{}, whole(0)
		points := [][]int64{nil}
		for range 3 {
			l, trips := w.newLoop("i"), 2+rng.Int64N(3)
			l.low, l.high = whole(0), whole(trips-1)
			subscript = subscript.plus(variable(l.counter).times(whole([]int64{1, -1, 2, 3, 4, 6, -8, 12, 16}[rng.IntN(9)])))
			var longer [][]int64
			for _, point := range points {
				for i := range trips {
					longer = append(longer, append([]int64{i}, point...))
				}
			}
			points = longer
		}
		rows := w.unflatten(access{subscripts: []polynomial{subscript}}, w.all, false).rows
		split += count(len(rows) > 1)
		words, images, pairs := map[string]bool{}, map[string]bool{}, map[string]bool{}
		for _, point := range points {
			values, image := map[symbol]int64{0: point[2], 2: point[1], 4: point[0]}, ""
			for _, r := range rows {
				form := whole(0)
				for column, entry := range r {
					if entry != nil {
						form = form.plus(variable(w.all[column].counter).times(constant(entry)))
					}
				}
				image += form.at(values).String() + ";"
			}
			word := subscript.at(values).String()
			words[word], images[image], pairs[word+" "+image] = true, true, true
		}
		if len(words) != len(pairs) || len(images) != len(pairs) {
			t.Fatalf("%s has %d words, and its rows %v have %d values", subscript.key(), len(words), rows, len(images))
		}
	}
	if split < 100 {
		t.Fatalf("only %d subscripts were split", split)
	}
}
