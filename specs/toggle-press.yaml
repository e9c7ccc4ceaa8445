# A knuckle press: the ram comes down 60 mm, and stays within 0.1 mm of the bottom for 60° of the crank while the
# work is coined. The numbers are ours.
psalm: 1
name: Toggle press
units: mm
frame:
  A: [{value: -150.1, min: -450, max: -150}, {value: 206.4, min: 100, max: 400}]
  D: [0, {value: 520.0, min: 300, max: 520}]                     # the knuckle hangs above the ram
  G: [0, 0]                                # the ram's pin at the bottom of its stroke
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: crank, length: {value: 63.4, min: 30, max: 90}}
      - {arc: B-C, link: pitman, length: {value: 214.3, min: 150, max: 450}}
      - {arc: C-D, link: upper_toggle, length: {value: 279.9, min: 120, max: 280}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - D-C
      - {arc: C-F, link: lower_toggle, length: {value: 240.1, min: 120, max: 280}}
      - {arc: F-G, link: ram, guide: frame, angle: -90}
      - G-A
input: {rpm: 50}
synthesis:
  objective: minimax
  position_scale: 0.05
  constraints: {full_rotation: true, transmission: [45, 135]}
  goals:
    - point: F
      input_offset: {value: 162.7, min: -180, max: 180}
      targets:
        - {input: 0, y: 0}
        - {input: 5, y: 0}
        - {input: 10, y: 0}
        - {input: 15, y: 0}
        - {input: 20, y: 0}
        - {input: 25, y: 0}
        - {input: 30, y: 0}
        - {input: 35, y: 0}
        - {input: 40, y: 0}
        - {input: 45, y: 0}
        - {input: 50, y: 0}
        - {input: 55, y: 0}
        - {input: 60, y: 0}
        - {input: 210, y: 60, vy: 0}
