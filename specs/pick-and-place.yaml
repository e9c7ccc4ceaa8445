# A gripper rests at one station, lifts over to another 150 mm away, rests there and returns. The numbers are ours.
psalm: 1
name: Pick and place
units: mm
search:
  links: 6
  pivots: [[-150, 100], [300, 400]]
  lengths: [25, 350]
input: {rpm: 120}
synthesis:
  constraints: {full_rotation: true, transmission: [35, 145]}
  goals:
    - point: P
      input_offset: {min: -180, max: 180}
      within: 3
      targets:
        - {input: 0, x: 0, y: 0}
        - {input: 15, x: 0, y: 0}
        - {input: 30, x: 0, y: 0}
        - {input: 105, y: 40, within: 10}
        - {input: 180, x: 150, y: 0}
        - {input: 195, x: 150, y: 0}
        - {input: 210, x: 150, y: 0}
        - {input: 285, y: 40, within: 10}
  require:
    - range(gripper.angle) <= 2
  minimize: max(P.acceleration)
