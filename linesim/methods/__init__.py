"""The papers' methods, each as its paper gives it. docs/reference/methods.md describes them."""
