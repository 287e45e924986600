// Command notices prints the licences of what is linked into the library. Run it from the top of the tree.
// Its arguments are further files of licences, for a C compiler that links its own runtime in.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

func main() {
	fmt.Println("libhitsub contains the following software.")
	var module struct{ Require []struct{ Path string } }
	ask(&module, "mod", "edit", "-json")
	for _, required := range module.Require {
		var source struct{ Dir string }
		ask(&source, "mod", "download", "-json", required.Path)
		title := required.Path
		// Go has the same licence as this module, and not every installation of Go has the file.
		if title == "golang.org/x/sys" {
			title = "The Go runtime and standard library, and " + title
		}
		show(title, filepath.Join(source.Dir, "LICENSE"))
	}
	for _, path := range os.Args[1:] {
		show("Parts of the C runtime of "+filepath.Base(filepath.Dir(path)), path)
	}
}

// ask reads the JSON that a go command prints.
func ask(answer any, arguments ...string) {
	text, err := exec.Command("go", arguments...).Output()
	if err == nil {
		err = json.Unmarshal(text, answer)
	}
	if err != nil {
		log.Fatalf("go %v: %v", arguments, err)
	}
}

func show(title, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("\n==== %s ====\n\n%s", title, text)
}
