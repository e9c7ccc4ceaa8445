# A concealed cabinet hinge that opens to 110°, seen from above. The numbers are ours.
psalm: 1
name: Concealed hinge
units: mm
frame:                        # on a plate that is screwed to the side panel
  A: [{value: 7.4, min: 4, max: 24}, {value: -12.8, min: -60, max: -4}]
  D: [{value: 9.4, min: 4, max: 24}, {value: -4.0, min: -60, max: -4}]
loops:
  - closure: -1
    arcs:
      - {arc: A-B, link: rear_arm, length: {value: 16.2, min: 6, max: 45}}
      - {arc: B-C, link: lever, length: {value: 6.2, min: 6, max: 40}}
      - {arc: C-D, link: front_arm, length: {value: 11.4, min: 6, max: 45}}
      - D-A
  - closure: 1
    arcs:
      - A-B
      - {arc: B-E, link: lever, length: {value: 28.0, min: 8, max: 55}, angle: {value: 17.2, min: -60, max: 60}}
      - {arc: E-G, link: door, length: {value: 6.0, min: 6, max: 30}}
      - {arc: G-F, link: strap, length: {value: 23.0, min: 6, max: 40}}
      - {arc: F-D, link: front_arm, length: {value: 18.0, min: 8, max: 55}, angle: {value: 8.5, min: -60, max: 60}}
      - D-A
points:                       # the door's inner corner
  - {arc: E-P, link: door, x: {value: -17.0, min: -40, max: 40}, y: {value: -0.9, min: -40, max: 40}}
parts: {thickness: 1.5, width: 5, pin: 2.5, fixings: [[4, -68], [4, -78]]}
bodies:
  door:                       # 416 wide and 18 thick, with a cup 35 across and 12 deep
    outline: {polygon: [[0, 0], [5, 0], [5, 12], [40, 12], [40, 0], [416, 0], [416, 18], [0, 18]]}
    pins: {all: {box: [[5, 0], [40, 12]]}}
    clearance: 0.5
synthesis:
  position_scale: 0.1
  angle_scale: 0.05
  constraints:
    transmission: [30, 150]
    envelope: {box: [[-25, -65], [30, 50]]}
    keep_out:
      - {box: [[-18, -560], [0, 0]], clearance: 0.5}      # the side panel
      - {box: [[-435, 2], [-19, 20]], clearance: 0.5}     # the neighbouring door, 3 away
  goals:
    - point: P
      link: door
      angle_offset: {value: -0.2, min: -180, max: 180}
      targets:
        - {x: -16, y: 2, angle: 0}
        - {angle: 55}
        - {angle: 110}
  designed_for:
    range: [357.6964858964252, 415.73624558753374]
    direction: 1
    as_input: true
    objective: 0.975780951851626
    inputs: [[357.6964858964252, 387.5176815506918, 415.73624558753374]]
input: {from: 357.6964858964252, to: 415.73624558753374}
