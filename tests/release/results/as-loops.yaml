# A linkage as CAD gives it. Every command takes this form; 'psalm convert' writes it as loops.
psalm: 1
name: A four-bar driving a ram, from coordinates
units: mm
frame: {A: [0, 0], D: [100, 0], S1: [260, 40]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 39.698866483}
      - {arc: B-C, link: coupler, length: 120.208152802}
      - {arc: C-D, link: rocker, length: 79.61155695}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: rod, length: 120.074976577}
      - {arc: F-S1, link: ram, guide: frame, angle: 0}
      - S1-A
points:
  - {arc: B-P, link: coupler, length: 50.328918129, angle: 29.0858790848}
