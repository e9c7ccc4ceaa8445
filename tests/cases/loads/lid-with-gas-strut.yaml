# A hinged lid on a gas strut of a constant 2000 N. It takes 29.77, 50.74 and -36.94 N·m at 0°, 40° and 80°.
# After https://tylerengineering.co.nz/2024/05/02/designing-for-gas-struts; the numbers are ours.
psalm: 1
units: mm
sketch:
  joints: {H: [0, 0], K: [250, 0], E: [1200, 0], F: [60, -200]}
  links: {frame: [H, F], lid: [H, E, K]}
  input: lid
input: {from: 0, to: 80, step: 40, speed: 0 rpm}
masses: {lid: {mass: 50, centre: [800, 0], inertia: 0}}
loads: {gravity: true, gas_springs: [{between: [K, F], force: 2000, extended: 460, stroke: 190}]}
