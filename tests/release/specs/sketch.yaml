# A linkage as CAD gives it. Every command takes this form; 'psalm convert' writes it as loops.
psalm: 1
name: A four-bar driving a ram, from coordinates
units: mm
sketch:
  joints: {A: [0, 0], B: [30, 26], C: [143, 67], D: [100, 0], P: [63, 64], F: [260, 40]}
  links: {frame: [A, D], crank: [A, B], coupler: [B, C, P], rocker: [C, D], rod: [C, F], ram: [F]}
  slides:
    - {link: ram, guide: frame, angle: 0}
  input: crank
