// The length of a list, which the host may not know yet; see admit.wgsl.

struct Extent { length: u32 }
