psalm: 1
units: mm
frame:
  A: [-2.97258275335158, 58.064728741273434]
  D: [-22.066562226739318, 48.832342777695]
loops:
  - closure: 1
    arcs:
      - {arc: A-B, link: crank, length: {value: 15.14652335033128, tol: 0.001}}
      - {arc: B-C, link: coupler, length: 20.0}
      - {arc: C-D, link: rocker, length: 26.062280653831245}
      - D-A
points:
  - {arc: B-P, link: coupler, length: 32.95353022706222, angle: -23.481129797079902}
synthesis:
  goals:
    - point: P
      targets: [{x: 14.25, y: 37.49}, {x: 5.74, y: 41.58}, {x: 1.5, y: 39.92}, {x: -6.17, y: 40.56}, {x: -12.39, y: 40.15}, {x: -16.37, y: 33.82}, {x: -24.56, y: 25.02}, {x: -28.7, y: 18.98}]
