// The items that one slice of a kernel's work takes.

struct Share { first: u32, end: u32 }

var<uniform> share: Share;
