package integer

import (
	"math/big"
	"math/bits"
)

// shortWords is the length of the shorter factor up to which a productSum beats math/big, which spends most of a
// short product on its bookkeeping.
const shortWords = 6

// productSum adds up products of natural numbers. Each place keeps its own carries until the end.
type productSum struct {
	places []place
	words  []big.Word
}

type place struct{ low, middle, high uint }

func (s *productSum) add(a, b []big.Word) {
	if len(a) > len(b) {
		a, b = b, a
	}
	for len(s.places) < len(a)+len(b) {
		s.places = append(s.places, place{})
	}
	for i, factor := range a {
		places := s.places[i:][:len(b)]
		for j, word := range b {
			at := &places[j]
			high, low := bits.Mul(uint(factor), uint(word))
			low, carry := bits.Add(at.low, low, 0)
			high, carry = bits.Add(at.middle, high, carry)
			at.low, at.middle, at.high = low, high, at.high+carry
		}
	}
}

// take returns the sum, which is valid until the next call, and starts anew.
func (s *productSum) take() []big.Word {
	var next, after uint // what is carried to the next two places
	s.words = s.words[:0]
	for _, at := range s.places {
		word, carry := bits.Add(at.low, next, 0)
		next, carry = bits.Add(at.middle, after, carry)
		s.words, after = append(s.words, big.Word(word)), at.high+carry
	}
	s.words, s.places = append(s.words, big.Word(next), big.Word(after)), s.places[:0]
	return s.words
}
