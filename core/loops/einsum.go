package loops

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	einsumCall   = regexp.MustCompile(`^\s*(?:[\w.]+\s*=\s*)?[\w.]*einsum\(\s*["']([^"'\n]*)["'][\w\s,.=]*\)\s*$`)
	einsumString = regexp.MustCompile(`^\s*([\pL\pN_., \t]*)(?:(->)([\pL\pN_. \t]*))?\s*$`)
	einsumLetter = regexp.MustCompile(`\.\.\.|\S`)
	einsumWord   = regexp.MustCompile(`\.\.\.|[^\s.]+|\.`)
	einsumIndex  = regexp.MustCompile(`^(\.\.\.|\pL[\pL\pN_]*)$`)
	spacedWords  = regexp.MustCompile(`[^\s,.][ \t]+[^\s,.]`)
)

// fromEinsum rewrites "ik,kj->ij" as "out[i,j] += in0[i,k] * in1[k,j]", and lists the loops in the order of
// their first use. It returns "" for a text of any other form.
//
// Each letter is a loop. If spaces stand between the indices of an operand, then each word is. An
// ellipsis is one loop.
func fromEinsum(source string) (statement string, loops []string, err error) {
	call := einsumCall.FindStringSubmatch(source)
	if call != nil {
		source = call[1]
	}
	match := einsumString.FindStringSubmatch(source)
	if match == nil || call == nil && match[2] == "" && !strings.Contains(match[1], ",") {
		return "", nil, nil
	}
	index := einsumLetter
	if spacedWords.MatchString(match[1]) || spacedWords.MatchString(match[3]) {
		index = einsumWord
	}
	var factors []string
	uses := map[string]int{}
	for k, operand := range strings.Split(match[1], ",") {
		indices := index.FindAllString(operand, -1)
		for _, name := range indices {
			if uses[name]++; !einsumIndex.MatchString(name) {
				return "", nil, fmt.Errorf("the einsum string has the index %q; an index is a letter or a name", name)
			} else if uses[name] == 1 {
				loops = append(loops, name)
			}
		}
		factors = append(factors, element(fmt.Sprint("in", k), indices))
	}
	output := index.FindAllString(match[3], -1)
	if match[2] == "" {
		output = slices.Sorted(slices.Values(where(loops, func(name string) bool { return uses[name] == 1 || name == "..." })))
	}
	for _, name := range output {
		if uses[name] == 0 {
			return "", nil, fmt.Errorf("the einsum string has %q in its output, but in no input", name)
		}
	}
	if i := slices.Index(loops, "..."); i >= 0 {
		loops[i] = ellipsis
	}
	return element("out", output) + " += " + strings.Join(factors, " * "), loops, nil
}

// ellipsis is the name of the loop for "...".
const ellipsis = "_"

func element(array string, indices []string) string {
	if len(indices) == 0 {
		return array
	}
	return array + "[" + strings.ReplaceAll(strings.Join(indices, ","), "...", ellipsis) + "]"
}
