# The bucket linkage at the end of an excavator's stick, which is the frame here. The dimensions are ours.
psalm: 1
name: Excavator bucket, driven by its cylinder
units: mm
frame: {A: [0, 350], D: [1650, 40], G: [2050, 0]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: barrel, length: 0}
      - {arc: B-C, link: rod, guide: barrel, angle: 0, input: true}   # its length is from pin to pin
      - {arc: C-D, link: idler, length: 520}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: tipping_link, length: 500}
      - {arc: F-G, link: bucket, length: 400}
      - G-A
points:
  - {arc: G-T, link: bucket, length: 1150, angle: 80}                 # the tip of the teeth
input: {from: 1300, to: 2050, step: 25, speed: 250 mm/s}
