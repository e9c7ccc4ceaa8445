# The needles rise 20° by 120° of the shaft, and rest at the bottom from 240° to 360° for the underlap.
# The values are a working design with no dwell, which `psalm synthesize` improves.
# The problem is the PSALM thesis's; the numbers are ours. A is the main shaft. The frame, the eccentric and the
# last lever are standard parts, and stay as they are.
psalm: 1
name: Warp-knitting needle bar, eight-bar
units: mm
frame: {A: [0, 0], D: [130, 40], G: [190, 170], J: [100, 280]}
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: eccentric, length: {value: 20, tol: 0.02}}
      - {arc: B-C, link: rod1, length: {value: 126.0, min: 50, max: 220, tol: 0.02}}
      - {arc: C-D, link: lever1, length: {value: 83.0, min: 35, max: 130, tol: 0.02}}
      - D-A
  - closure: 1
    arcs:
      - A-D
      - {arc: D-E, link: lever1, length: {value: 76.0, min: 35, max: 130, tol: 0.02}, angle: {value: 31.0, min: -180, max: 180}}
      - {arc: E-F, link: rod2, length: {value: 123.0, min: 50, max: 220, tol: 0.02}}
      - {arc: F-G, link: lever2, length: {value: 73.0, min: 35, max: 130, tol: 0.02}}
      - G-A
  - closure: -1
    arcs:
      - A-G
      - {arc: G-H, link: lever2, length: {value: 59.0, min: 35, max: 130, tol: 0.02}, angle: {value: 141.0, min: -180, max: 180}}
      - {arc: H-I, link: rod3, length: {value: 125.0, min: 50, max: 220, tol: 0.02}}
      - {arc: I-J, link: needle_lever, length: {value: 60, tol: 0.02}}
      - J-A
input: {rpm: 1000}
masses:
  eccentric: {section: {width: 16, thickness: 8}, density: 2700}
  rod1: {section: {width: 16, thickness: 8}, density: 2700}
  lever1: {section: {width: 16, thickness: 8}, density: 2700}
  rod2: {section: {width: 16, thickness: 8}, density: 2700}
  lever2: {section: {width: 16, thickness: 8}, density: 2700}
  rod3: {section: {width: 16, thickness: 8}, density: 2700}
  needle_lever: {section: {width: 16, thickness: 8}, density: 2700}
balance: {links: [eccentric, lever1, lever2, needle_lever], radius: 40}
synthesis:
  objective: minimax
  constraints: {full_rotation: true, transmission: [40, 140]}
  goals:
    - link: needle_lever
      input_offset: {value: 114.0, min: -180, max: 180}     # how the eccentric is keyed to the shaft
      angle_offset: {value: -179.0, min: -180, max: 180}     # how the bar is clamped to the lever
      targets:
        # Light targets on the way keep the motion smooth.
        - {input: 60, angle: 10.0, weight: 0.001}
        - {input: 90, angle: 17.07, weight: 0.001}
        - {input: 120, angle: 20, omega: 0}
        - {input: 150, angle: 17.07, weight: 0.001}
        - {input: 180, angle: 10.0, weight: 0.001}
        - {input: 240, angle: 0}
        - {input: 248, angle: 0}
        - {input: 256, angle: 0}
        - {input: 264, angle: 0}
        - {input: 272, angle: 0}
        - {input: 280, angle: 0}
        - {input: 288, angle: 0}
        - {input: 296, angle: 0}
        - {input: 304, angle: 0}
        - {input: 312, angle: 0}
        - {input: 320, angle: 0}
        - {input: 328, angle: 0}
        - {input: 336, angle: 0}
        - {input: 344, angle: 0}
        - {input: 352, angle: 0}
        - {input: 360, angle: 0}
