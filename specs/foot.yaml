# A foot's path as it was drawn, in foot.svg. 'psalm search' finds a leg for it. The numbers are ours.
psalm: 1
name: A leg from a drawing
units: mm
search:
  links: 6
  slides: false
  pivots: [[-20, 70], [120, 170]]         # the body, well above the ground
  lengths: [12, 140]
synthesis:
  constraints:
    full_rotation: true
    transmission: [35, 145]
    envelope: {box: [[-70, 25], [170, 200]]}      # every joint stays clear of the ground
  goals:
    - point: P
      curve: foot.svg
      parts:
        - {from: [20, 10], to: [80, 10], weight: 10, even_speed: true}     # the stride
