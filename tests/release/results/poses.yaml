psalm: 1
name: Most compact crank-rocker through four poses
frame: {A: [1.090777578627178, 1.3425757699451593], D: [1.5331367087200283, 0.6772745625101351]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: 0.33447391817032013}
      - {arc: B-C, link: coupler, length: 0.6405521877235787}
      - {arc: C-D, link: follower, length: 0.7056353947627807}
      - D-A
points:
  - {arc: B-P, link: coupler, x: 0.12262959165855039, y: 0.34568919993422614}
synthesis:
  constraints: {full_rotation: true, transmission: [40.0, 140.0], four_bar_type: crank-rocker}
  position_scale: 0.009
  angle_scale: 1.0
  goals:
    - point: P
      link: coupler
      angle_offset: 29.01066441284442
      targets:
        - {input: 81.36295113355463, x: 1.4159, y: 1.9161, angle: 0.0}
        - {input: 31.64178335152497, x: 1.6345, y: 1.7778, angle: 3.6292}
        - {input: -1.049055637008209, x: 1.6356, y: 1.6369, angle: 13.5386}
        - {input: -139.58509081489484, x: 0.8147, y: 1.4919, angle: 51.89}
