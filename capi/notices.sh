#!/bin/sh
# Prints the licences of what is linked into the library. Run it from the top of the tree.
set -eu

show() {
    printf '\n==== %s ====\n\n' "$1"
    cat "$2"
}

echo "libhitsub contains the following software."
modules=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./capi)
echo "$modules" | sort -u | while read -r module folder; do
    case $module in
    "") continue ;;
    # Go has the same licence as this module, and not every installation of Go has the file.
    golang.org/x/sys) module="The Go runtime and standard library, and $module" ;;
    esac
    show "$module" "$folder/LICENSE"
done
