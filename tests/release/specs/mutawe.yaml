# Mutawe, Al-Smadi and Sodhi (2011), tables 1 and 2. Their angles run clockwise, so here they are negated.
psalm: 1
name: Moving pivots that allow for the joints' fits
units: m
four_bar:
  crank: {fixed: [0, 0]}
  follower: {fixed: [0.508, 0]}
  poses:
    - {x: 0.1479, y: 0.7330, angle: -30}
    - {x: 0.0056, y: 0.8490, angle: -33.3966}
    - {x: -0.3981, y: 0.8081, angle: -30.82}
    - {x: -0.6086, y: 0.6202, angle: -24.6646}
clearances:
  A: {fit: RC5, size: 0.5 in}
  B: {fit: RC6, size: 0.5 in}
  C: {fit: RC6, size: 0.5 in}
  D: {fit: RC5, size: 0.5 in}
