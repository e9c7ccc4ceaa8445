# A concealed cabinet hinge that opens to 110°, seen from above. The numbers are ours.
psalm: 1
name: Concealed hinge
units: mm
frame:                        # on a plate that is screwed to the side panel
  A: [{value: 7.6, min: 4, max: 24}, {value: -19.3, min: -60, max: -4}]
  D: [{value: 4.0, min: 4, max: 24}, {value: -4.0, min: -60, max: -4}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: rear_arm, length: {value: 19.4, min: 6, max: 45}}
      - {arc: B-C, link: lever, length: {value: 18.9, min: 6, max: 40}}
      - {arc: C-D, link: front_arm, length: {value: 17.2, min: 6, max: 45}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: lever, length: {value: 41.8, min: 8, max: 55}, angle: {value: 5.3, min: -60, max: 60}}
      - {arc: E-G, link: door, length: {value: 6.0, min: 6, max: 30}}
      - {arc: G-F, link: strap, length: {value: 25.9, min: 6, max: 40}}
      - {arc: F-D, link: front_arm, length: {value: 23.4, min: 8, max: 55}, angle: {value: -4.3, min: -60, max: 60}}
      - D-A
points:                       # the door's inner corner
  - {arc: E-P, link: door, x: {value: -20.9, min: -40, max: 40}, y: {value: -11.6, min: -40, max: 40}}
parts: {thickness: 1.5, width: 5, pin: 2.5, pins: {A: {pressed_in: frame}}, fixings: [[4, -68], [4, -78]]}
bodies:
  door:                       # 416 wide and 18 thick, with a cup 35 across and 12 deep
    outline: {polygon: [[0, 0], [5, 0], [5, 12], [40, 12], [40, 0], [416, 0], [416, 18], [0, 18]]}
    pins: {all: {box: [[5, 0], [40, 12]]}}
    clearance: 0.5
synthesis:
  position_scale: 0.1
  angle_scale: 0.05
  constraints:
    buildable: true
    transmission: [30, 150]
    envelope: {box: [[-25, -65], [30, 50]]}
    keep_out:
      - {box: [[-18, -560], [0, 0]], clearance: 0.5}      # the side panel
      - {box: [[-435, 2], [-19, 20]], clearance: 0.5}     # the neighbouring door, 3 away
  goals:
    - point: P
      link: door
      angle_offset: {value: 23.3, min: -180, max: 180}
      targets:
        - {x: -16, y: 2, angle: 0}
        - {angle: 55}
        - {angle: 110}
  designed_for:
    range: [297.5729574043191, 412.3042437399981]
    direction: 1
    as_input: true
    objective: 0.6702241666927107
    inputs: [[297.5729574043191, 371.29317284178194, 412.3042437399981]]
input: {from: 297.5729574043191, to: 412.3042437399981}
