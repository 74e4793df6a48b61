// Package overlay is the parent of the generic code that cells instantiate.
//
// A generic function has no compiled form, so each folder here declares the generic API of one
// standard package again, in files named generic*.go. The loader adds those files to the package's
// stub, and the interpreter runs them. They are plain Go without unsafe, and must give exactly the
// results of the real package, capacities and panics included. Where they can, they leave the work
// to compiled code: the real package, or package host.
//
// Each folder is also an ordinary Go package, so that the tests here can compare it with the real
// one. A file named stub.go stands in for the declarations that the stub supplies.
package overlay
