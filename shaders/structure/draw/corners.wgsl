// Three corners to a triangle: x, y, z and tone.

var<storage, read> corners: array<vec4f>;
