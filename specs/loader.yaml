# A Z-bar loader, drawn with its bucket on the ground, which is y = 0. The boom's pivot, the bucket's pin and its lip
# are given, and every other joint may lie anywhere in its box. The numbers are ours.
psalm: 1
name: Wheel loader
units: mm
parameters:       # lengths of the tilt cylinder
  level: {value: 945.0, min: 900, max: 1800}
  dumped: {value: 736.0, min: 700, max: 1800}
  crowded: {value: 1170.0, min: 900, max: 2200}
sketch:
  joints:
    O: [0, 1900]
    A: {x: 28.0, y: 1351.0, box: [[-100, 1200], [300, 1550]]}
    T: {x: 351.0, y: 1554.0, box: [[50, 1550], [450, 2000]]}
    C: {x: 972.0, y: 613.0, box: [[600, 500], [1400, 1300]]}
    K: {x: 1467.0, y: 1296.0, box: [[1000, 800], [1700, 1600]]}
    U: {x: 905.0, y: 2300.0, box: [[900, 1400], [2000, 2300]]}
    L: {x: 1401.0, y: 358.0, box: [[900, 350], [1800, 1000]]}
    N: {x: 1860.0, y: 569.0, box: [[1850, 500], [2150, 750]]}
    H: [2010, 250]
    X: [3110, 250]
  links:
    frame: [O, A, T]
    boom: [O, H, K, C]
    lift_barrel: [A]
    lift_rod: [C]
    tilt_barrel: [T]
    tilt_rod: [U]
    bellcrank: [U, K, L]
    dogbone: [L, N]
    bucket: [H, X, N]
  slides:
    - {link: lift_rod, guide: lift_barrel, through: A, input: true}
    - {link: tilt_rod, guide: tilt_barrel, through: T}
actuators:
  tilt: {link: tilt_rod, against: tilt_barrel, value: level}
input: {from: 1200, to: 1950, step: 25}
motions:
  dump: {input: 1950, tilt: {from: level, to: dumped}}
  crowd: {input: 1200, tilt: {from: level, to: crowded}}
loads:
  forces: [{point: X, y: -35000}]
synthesis:
  constraints: {transmission: {1: [12, 168], all: [25, 155]}}
  require:
    - 240 <= at(H.y, 1200) <= 260
    - at(H.y, 1950) >= 3800
    - abs(bucket.angle) <= 2
    - during(dump, at(bucket.angle, dumped)) <= -45
    - during(crowd, at(bucket.angle, crowded)) >= 40
    - crowded <= 2 * dumped - 300       # the rod must fit in the barrel
  minimize: max(abs(input_force))
  designed_for: {range: [1200.0, 1950.0], direction: 1, steps: [1.0, 1.0]}
