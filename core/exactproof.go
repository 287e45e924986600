package core

import (
	"slices"
	"strconv"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/lifting"
)

// exactProof returns the member "proof" of a proof file, of the kind "exact" or "modular".
func exactProof(a *exact.Answer) object {
	var blocks []any
	for _, proof := range a.Proofs {
		blocks = append(blocks, blockProof(proof))
	}
	flag := object{{"basis", integerVectors(a.Basis)}, {"frame", integerVectors(a.Frame)}}
	if a.Reduction == nil {
		return slices.Concat(object{{"kind", "exact"}}, flag, object{{"blocks", blocks}})
	}
	if a.Witnesses != nil {
		flag = append(flag, member{"witnesses", witnessLists(a.Witnesses)})
	}
	reduction := object{{"prime", primeText(a.Reduction.Prime)}, {"dims", a.Reduction.Cuts[1:]}, {"frame", a.Reduction.Frame}}
	return slices.Concat(object{{"kind", "modular"}}, flag, object{{"reduction", reduction}, {"blocks", blocks}})
}

func blockProof(proof exact.Proof) object {
	blowUp := func(b *blowup.Proof) object {
		return object{{"prime", primeText(b.Prime)}, {"size", b.Size}, {"subspaces", proof.Owners}, {"vectors", b.Mix}}
	}
	switch {
	case proof.BlowUp != nil:
		return append(object{{"kind", "blow-up"}}, blowUp(proof.BlowUp)...)
	case proof.Mixture != nil:
		var parts []any
		for _, part := range proof.Mixture {
			parts = append(parts, append(object{{"weight", part.Weight.RatString()}}, blowUp(part.Proof)...))
		}
		return object{{"kind", "mixture"}, {"parts", parts}}
	case proof.Scaling != nil:
		return object{{"kind", "scaling"}, {"matrix", integerVectors(proof.Scaling)}}
	}
	return object{{"kind", "count"}}
}

func witnessLists(bySubspace [][]lifting.Witness) (lists []any) {
	for _, witnesses := range bySubspace {
		var list []any
		for _, w := range witnesses {
			list = append(list, object{{"step", w.Step}, {"factors", raw(appendIntegers(nil, w.Coefficients))}})
		}
		lists = append(lists, list)
	}
	return lists
}

func primeText(p field.Prime) string { return strconv.FormatUint(uint64(p), 10) }
