# No linkage is given: 'psalm search' chooses one, from the goals, the constraints and the space.
psalm: 1
name: A feed motion with a straight stroke
units: mm
search:
  links: 6                                # the most to try
  pivots: [[-150, 40], [150, 220]]        # a box for the frame's pivots
  lengths: [12, 220]
synthesis:
  constraints: {full_rotation: true, transmission: [35, 145]}
  goals:
    - point: P
      input_offset: {min: -180, max: 180}
      targets:
        - {input: 0, x: -40, y: 0}
        - {input: 30, x: -26.67, y: 0}
        - {input: 60, x: -13.33, y: 0}
        - {input: 90, x: 0, y: 0}
        - {input: 120, x: 13.33, y: 0}
        - {input: 150, x: 26.67, y: 0}
        - {input: 180, x: 40, y: 0}
        - {input: 270, x: 0, y: 25}
