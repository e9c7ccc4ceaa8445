# A rear suspension that keeps the chain's length constant. The problem is the PSALM thesis's; the numbers are ours.
# The origin is the gearbox sprocket's centre, and the machine faces left.
psalm: 1
name: Motorcycle rear suspension, six-bar
units: mm
frame:
  A: [{value: 6.8, min: 0, max: 220}, {value: -72.8, min: -110, max: -20}]       # the three bands keep the bearings 50 mm apart
  D: [{value: 41.6, min: 0, max: 220}, {value: 58.0, min: 30, max: 110}]
  G: [{value: 155.2, min: 0, max: 220}, {value: 222.4, min: 160, max: 260}]
  S: [0, 0]                                  # the sprocket
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: lower_link, length: {value: 107.1, min: 60, max: 220}}
      - {arc: B-C, link: rod, length: {value: 176.7, min: 60, max: 250}}
      - {arc: C-D, link: rocker, length: {value: 161.2, min: 60, max: 220}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: rod, length: {value: 102.3, min: 40, max: 200}, angle: {value: 22.6, min: -180, max: 180}}
      - {arc: E-F, link: arm, length: {value: 92.1, min: 60, max: 250}}
      - {arc: F-G, link: upper_link, length: {value: 220.0, min: 60, max: 220}}
      - G-A
points:
  - {arc: E-W, link: arm, x: {value: -294.0, min: -600, max: 600}, y: {value: -390.0, min: -600, max: 600}}    # the wheel's spindle
synthesis:
  objective: minimax
  position_scale: 0.1
  constraints:
    transmission: [40, 140]
    pivots:
      all: {circle: {centre: [0, 0], radius: 60}, outside: true}
    envelope: {box: [[500, -150], [700, 150]], points: [W]}    # the wheel is behind the sprocket
    keep_out:
      - {circle: {centre: [0, 0], radius: 45}}                 # the sprocket and its chain
      # The tyre and the ground move with the spindle. The arm is forked, so it passes beside the tyre.
      - {circle: {centre: [0, 0], radius: 310}, around: W, clearance: 15, links: [lower_link, rod, rocker, upper_link]}
      - {box: [[-700, -400], [100, -310]], around: W, clearance: 80}
  goals:
    - point: W
      about: S
      targets:
        - {y: -100, distance: 600}
        - {y: -90, distance: 600}
        - {y: -80, distance: 600}
        - {y: -70, distance: 600}
        - {y: -60, distance: 600}
        - {y: -50, distance: 600}
        - {y: -40, distance: 600}
        - {y: -30, distance: 600}
        - {y: -20, distance: 600}
        - {y: -10, distance: 600}
        - {y: 0, distance: 600}
        - {y: 10, distance: 600}
        - {y: 20, distance: 600}
        - {y: 30, distance: 600}
        - {y: 40, distance: 600}
        - {y: 50, distance: 600}
        - {y: 60, distance: 600}
        - {y: 70, distance: 600}
        - {y: 80, distance: 600}
        - {y: 90, distance: 600}
        - {y: 100, distance: 600}
