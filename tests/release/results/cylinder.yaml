# Where to mount a cylinder of 300 mm closed length and 200 mm stroke so that it raises a lid by 80°.
psalm: 1
name: Mounts for a lid's cylinder
units: mm
frame:
  A: [{value: 334.14984686846356, min: 50, max: 600}, {value: -241.19012183297846, min: -400, max: -60}]    # the cylinder's foot
  D: [0, 0]                                          # the hinge
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: barrel, length: 0}
      - {arc: B-C, link: rod, guide: barrel, angle: 0, input: true}
      - {arc: C-D, link: lid, length: {value: 155.747702458165, min: 80, max: 500}}
      - D-A
input: {from: 300, to: 500, step: 10, speed: 40 mm/s}
synthesis:
  constraints: {transmission: [40, 140]}
  goals:
    - link: lid
      angle_offset: 180                              # the lid's axis points at the hinge
      targets:
        - {input: 300, angle: 0}
        - {input: 500, angle: 80}
