# Gudavalli (1979), problem 6: three poses, with the type of four-bar left open.
psalm: 1
name: Three poses, any type
units: in
four_bar:
  position_scale: 0.1
  poses:
    - {x: 0, y: 8, angle: 109.19}
    - {x: 5, y: 26.588, angle: 30}
    - {x: 26, y: 14.248, angle: 322.33}
