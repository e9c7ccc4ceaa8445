# A coupler drawn as three bars, as bike and bar-kit tools do.
# Source: https://github.com/HugoFara/pylinkage/issues/2; numbers ours
# Right: at 120, E = (-5.014, 23.660) (Newton).
psalm: 1
units: mm
sketch:
  joints:
    A: [0, 0]
    B: [0, 10]
    C: [29, 14]
    D: [30, 0]
    E: [0, 25]
  links:
    frame: [A, D]
    crank: [A, B]
    coupler: [B, C]
    rocker: [C, D]
    stay1: [B, E]
    stay2: [E, C]
  input: crank
input: [90, 120]
