# Martin (2007), example 4.4, with the pivots that he published. PSALM refuses them: the follower misses pose 4.
# Remove 'crank' and 'follower' to find a triple-rocker that does meet the poses.
psalm: 1
name: Martin's triple-rocker, which is refused
four_bar:
  constraints: {four_bar_type: triple-rocker, transmission: [40, 180]}
  crank: {fixed: [2.4636, 1.5093], moving: [2.1710, 1.0746]}
  follower: {fixed: [2.5205, 1.3781], moving: [2.2717, 1.0469]}
  poses:
    - {x: 1.4159, y: 1.9161, angle: 0}
    - {x: 1.6345, y: 1.7778, angle: 3.6292}
    - {x: 1.6356, y: 1.6369, angle: 13.5386}
    - {x: 0.8147, y: 1.4919, angle: 51.89}
