# A Z-bar loader, lifted by one cylinder while the other is held.
# Source: https://www.eurobricks.com/forum/forums/topic/204349-kinematics-of-wheel-loaders; numbers ours
# Right: with the tilt cylinder held as drawn, at 1300, G = (2990.629, 1159.678), X = (4005.758, 1062.147) (Newton).
psalm: 1
units: mm
sketch:
  joints:
    O: [0, 2000]
    F: [100, 1400]
    K: [1200, 1200]
    G: [2600, 300]
    P: [1600, 1500]
    T: [250, 1850]
    U: [1500, 2050]
    V: [1700, 800]
    W: [2650, 700]
    X: [3600, 100]
  links:
    frame: [O, F, T]
    boom: [O, K, P, G]
    tilt_barrel: [T]
    tilt_rod: [U]
    lever: [U, P, V]
    push: [V, W]
    bucket: [W, G, X]
    barrel: [F]
    rod: [K]
  slides:
    - {link: rod, guide: barrel, through: F, input: true}
    - {link: tilt_rod, guide: tilt_barrel, through: T}
actuators:
  tilt: {link: tilt_rod, against: tilt_barrel}
input: {from: 1120, to: 1300, step: 20}
