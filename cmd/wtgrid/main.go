// Command wtgrid compares algorithms for weighted tardiness with
// sequence-dependent setups, on one machine or many.
package main

import "github.com/wtgrid/wtgrid/cli"

func main() { cli.Main() }
