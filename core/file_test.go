package core

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestLayOutGivesALineToEachMemberAndVector(t *testing.T) {
	compact := `{"a":[[1,-2e-5],[]],"b":["1/2","[,:\"\\"],"c":"τ𝔽"}`
	wanted := `{
 "a": [
  [1, -2e-5],
  []
 ],
 "b": ["1/2", "[,:\"\\"],
 "c": "\u03c4\ud835\udd3d"
}
`
	text := layOut([]byte(compact))
	if string(text) != wanted {
		t.Fatalf("got\n%s", text)
	}
	var before, after any
	if json.Unmarshal([]byte(compact), &before) != nil || json.Unmarshal(text, &after) != nil || !reflect.DeepEqual(before, after) {
		t.Errorf("%v became %v", before, after)
	}
}
