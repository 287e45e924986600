package loops

import (
	"cmp"
	"slices"
)

// count is 1 for true and 0 for false.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func isSubset[T comparable](part, all []T) bool { return len(common(part, all)) == len(part) }

// common returns the items of a that are in b.
func common[T comparable](a, b []T) []T {
	return where(a, func(item T) bool { return slices.Contains(b, item) })
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// distinct keeps the first item of each key.
func distinct[T any, K cmp.Ordered](items []T, key func(T) K) []T {
	seen := map[K]bool{}
	return where(items, func(item T) bool {
		k := key(item)
		defer func() { seen[k] = true }()
		return !seen[k]
	})
}
