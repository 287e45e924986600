package core

import (
	"fmt"
	"math"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// File is what a proof file holds. Its method Bytes is the only writer of the format, for Python too.
type File struct {
	Version   int
	Field     string // "R", "C", "Q", "GF", "Q(t)" or "GF(t)"
	Prime     string // empty unless the field is finite
	Modulus   List   // the coefficients of the polynomial of t, if the field has one
	Root      List   // the real and the imaginary part of t; may be nil
	Dimension int
	// Subspace k has the vectors, or if Vectors is nil the members, from Start[k] to Start[k+1].
	Start               []int
	Vectors             List
	Members             []int
	Weights, Capacities List

	Status, Message           string
	Eps, Residual             float64
	Bounds, X, Y, Multipliers List
	Dims                      []int
	History                   []Progress

	Proof []byte // JSON without white space
}

// A List is numbers that can write themselves as a proof file has them.
type List interface {
	Len() int
	appendItem(text []byte, i int) []byte
}

// FloatList is a List of finite floats.
type FloatList []float64

func (l FloatList) Len() int { return len(l) }

func (l FloatList) appendItem(text []byte, i int) []byte {
	return strconv.AppendFloat(text, l[i], 'g', -1, 64)
}

// WordList is a List of exact numbers in decimal. They are written as strings, since many readers
// round long JSON numbers.
type WordList []string

func (l WordList) Len() int { return len(l) }

func (l WordList) appendItem(text []byte, i int) []byte {
	return append(append(append(text, '"'), l[i]...), '"')
}

// exactList is written as a WordList is.
type exactList struct{ Numbers }

func (l exactList) appendItem(text []byte, i int) []byte {
	return append(l.AppendText(append(text, '"'), i), '"')
}

// appendItems appends the numbers [lo, hi) of the list.
func appendItems(text []byte, list List, lo, hi int) raw {
	return appendList(text, '[', hi-lo, func(text []byte, i int) []byte { return list.appendItem(text, lo+i) })
}

// appendVectors appends the vectors [lo, hi) of a list that has so many numbers for each.
func appendVectors(text []byte, list List, length, lo, hi int) raw {
	return appendList(text, '[', hi-lo, func(text []byte, i int) []byte {
		return appendItems(text, list, (lo+i)*length, (lo+i+1)*length)
	})
}

func allItems(list List) raw { return appendItems(nil, list, 0, list.Len()) }

// Bytes returns the text of the file, which docs/format.md specifies.
func (f *File) Bytes() []byte {
	return layOut(appendJSON(nil, object{
		{"format", "hitsub-proof"},
		{"version", f.Version},
		{"problem", f.problem()},
		{"answer", f.answer()},
		{"proof", raw(f.Proof)},
	}))
}

func (f *File) problem() object {
	problem := object{{"field", f.Field}, {"dimension", f.Dimension}}
	if f.Prime != "" {
		problem = append(problem, member{"prime", f.Prime})
	}
	if f.Modulus != nil {
		problem = append(problem, member{"modulus", allItems(f.Modulus)})
	}
	if f.Root != nil {
		problem = append(problem, member{"root", allItems(f.Root)})
	}
	return append(problem, f.subspaces(), member{"weights", allItems(f.Weights)}, member{"capacities", allItems(f.Capacities)})
}

func (f *File) subspaces() member {
	count := len(f.Start) - 1
	if f.Vectors == nil {
		return member{"sets", raw(appendList(nil, '[', count, func(text []byte, k int) []byte {
			return appendJSON(text, append([]int{}, f.Members[f.Start[k]:f.Start[k+1]]...))
		}))}
	}
	length := f.Dimension
	switch f.Field {
	case "C":
		length *= 2
	case "Q(t)":
		length *= f.Modulus.Len() - 1
	}
	return member{"subspaces", raw(appendList(nil, '[', count, func(text []byte, k int) []byte {
		return appendVectors(text, f.Vectors, length, f.Start[k], f.Start[k+1])
	}))}
}

func (f *File) answer() object {
	history := make([][4]float64, len(f.History))
	for i, h := range f.History {
		history[i] = [4]float64{float64(h.Iteration), h.Seconds, min(h.Lower, math.MaxFloat64), min(h.Upper, math.MaxFloat64)}
	}
	return object{
		{"status", f.Status},
		{"message", f.Message},
		{"eps", f.Eps},
		{"lower", raw(f.Bounds.appendItem(nil, 0))},
		{"upper", raw(f.Bounds.appendItem(nil, 1))},
		{"x", allItems(f.X)},
		{"y", allItems(f.Y)},
		{"dims", f.Dims},
		{"multipliers", allItems(f.Multipliers)},
		{"residual", f.Residual},
		{"history", history},
	}
}

// layOut turns JSON without white space into ASCII with a line for each member and each vector.
func layOut(compact []byte) []byte {
	text := make([]byte, 0, len(compact)+len(compact)/4)
	var broken []bool // for each open bracket, whether its items have a line each
	breakLine := func() {
		text = append(text, '\n')
		for range broken {
			text = append(text, ' ')
		}
	}
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			text, i = appendString(text, compact, i)
		case '{', '[':
			next := compact[i+1]
			lines := c == '{' || next == '[' || next == '{'
			broken = append(broken, lines)
			text = append(text, c)
			if lines {
				breakLine()
			}
		case '}', ']':
			lines := broken[len(broken)-1]
			broken = broken[:len(broken)-1]
			if lines {
				breakLine()
			}
			text = append(text, c)
		case ',':
			text = append(text, c)
			if broken[len(broken)-1] {
				breakLine()
			} else {
				text = append(text, ' ')
			}
		case ':':
			text = append(text, ": "...)
		default:
			text = append(text, c)
		}
	}
	return append(text, '\n')
}

// appendString copies in ASCII the JSON string that opens at source[start], and returns where it closes.
func appendString(text, source []byte, start int) (longer []byte, end int) {
	text = append(text, '"')
	for end = start + 1; source[end] != '"'; {
		character, size := utf8.DecodeRune(source[end:])
		if character == '\\' {
			size = 2
		}
		if character < utf8.RuneSelf {
			text = append(text, source[end:end+size]...)
		} else {
			for _, unit := range utf16.AppendRune(nil, character) {
				text = fmt.Appendf(text, `\u%04x`, unit)
			}
		}
		end += size
	}
	return append(text, '"'), end
}
