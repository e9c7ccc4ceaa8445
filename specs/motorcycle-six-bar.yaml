# A rear suspension that keeps the chain's length constant. The problem is the PSALM thesis's; the numbers are ours.
# The origin is the gearbox sprocket's centre, and the machine faces left.
psalm: 1
name: Motorcycle rear suspension, six-bar
units: mm
parameters:
  droop: {value: -34.0, min: -180, max: 180}     # the lower link's angle with the wheel at its lowest
  swing: {value: 30.8, min: -70, max: 70}
frame:
  A: [{value: 65.9, min: 0, max: 220}, {value: -30.6, min: -110, max: -20}]       # the three bands keep the bearings 50 mm apart
  D: [{value: 95.5, min: 0, max: 220}, {value: 41.1, min: 30, max: 110}]
  G: [{value: 219.9, min: 0, max: 220}, {value: 170.3, min: 160, max: 260}]
  S: [0, 0]                                  # the sprocket
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: lower_link, length: {value: 220.0, min: 60, max: 220}}
      - {arc: B-C, link: rod, length: {value: 249.8, min: 60, max: 250}}
      - {arc: C-D, link: rocker, length: {value: 60.1, min: 60, max: 220}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: rod, length: {value: 40.0, min: 40, max: 200}, angle: {value: -52.2, min: -180, max: 180}}
      - {arc: E-F, link: arm, length: {value: 250.0, min: 60, max: 250}}
      - {arc: F-G, link: upper_link, length: {value: 134.2, min: 60, max: 220}}
      - G-A
points:
  - {arc: E-W, link: arm, x: {value: -178.4, min: -600, max: 600}, y: {value: -271.7, min: -600, max: 600}}    # the wheel's spindle
input: {from: droop, to: droop + swing, step: 0.5, rpm: 0}
loads:
  forces: [{point: W, y: 1000}]              # the spring holds it at the lower link
measures:
  chain: distance(W, S)
synthesis:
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
  require:
    - at(W.y, droop) <= -100
    - at(W.y, droop + swing) >= 100
    - ratio(W.y, input) * swing >= 0         # the wheel rises all the way
    - 599.95 <= chain <= 600.05
  minimize: max(pin_force)
  designed_for: {range: [-34.0, -3.1999999999999993], direction: 1, steps: [0.1, 0.1]}
