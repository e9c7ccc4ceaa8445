psalm: 1
name: Horst link
units: mm
frame:
  A: [{value: 20.1, min: 20, max: 90}, {value: 110.0, min: 50, max: 110}]      # lower shock mount
  D: [{value: 10.0, min: -50, max: 10}, {value: 266.1, min: 190, max: 290}]    # rocker pivot on the seat tube
  M: [{value: -22.6, min: -25, max: 15}, {value: 74.9, min: 45, max: 75}]      # main pivot
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: shock_body, length: 0}
      - {arc: B-C, link: shock_shaft, guide: shock_body, angle: 0, input: true}
      - {arc: C-D, link: rocker, length: {value: 84.1, min: 50, max: 100}}
      - D-A
  - closure: -1
    arcs:
      - A-D
      - {arc: D-E, link: rocker, length: {value: 141.9, min: 70, max: 170}, angle: {value: -28.5, min: -60, max: 60}}
      - {arc: E-H, link: seatstay, length: {value: 388.0, min: 300, max: 460}}
      - {arc: H-M, link: chainstay, length: {value: 409.8, min: 350, max: 410}}
      - M-A
points:
  - {arc: H-W, link: seatstay, x: {value: -10.0, min: -10, max: 50}, y: {value: -25.1, min: -60, max: -25}}
input: {from: 210, to: 155, step: 1, speed: -1 mm/s}
synthesis:
  position_scale: 0.5
  constraints:
    transmission: {1: [40, 140], 2: [20, 160]}
    keep_out:
      - {circle: {centre: [0, 0], radius: 372}, around: W, clearance: 6, links: [rocker]}
  goals:
    - point: W
      targets:
        - {input: 210, x: -435, y: 30, vy: 3.0}
        - {input: 196.25, vy: 2.87}
        - {input: 182.5, vy: 2.735}
        - {input: 168.75, vy: 2.58}
        - {input: 155, y: 180, vy: 2.4}
