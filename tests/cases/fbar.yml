# M. R. Gudavalli, "A computer-aided design system (FBAR) to solve four-bar coupler position problems",
# M.Eng. thesis, McMaster University, 1979, tables 5.2.4 to 5.2.7 and 5.2.11.
# X1 to X10 are the crank, coupler, follower and frame; the coupler point's two legs; the crank pivot's x and y;
# the frame's angle; and the angle of the second leg. Any further values are crank angles, from the frame.
fbar-2:
  start: [4, 8, 5, 8, 3, 6, 7, 7, 5, 100]
  optimum: [3.0003629, 7.0954697, 3.4101469, 7.0408027, 2.5356885, 4.044022, 4.9494824, 4.9328945, 0.036476562, 89.074375]
  closure: -1
  utility: 0.039057605
fbar-3:
  start: [20, 3, 16, 10, 0, 5, 20, 6, 50, 180]
  optimum: [14.723187, 3.290375, 11.858937, 8.51025, 0, 4.4471875, 21.298563, 7.2968438, 55.062496, 180]
  closure: 1
  utility: 0.22415816
fbar-4:
  start: [3.25, 5.2, 5.9, 10.5, 3, 3, 1, 1, 22, 80]
  optimum: [2.975291, 4.9287578, 6.0072754, 9.983291, 3.0424746, 3.0071973, 1.0616602, 1.0464023, 26.193203, 90.440781,
            64.626562, 0.23165625, -23.570625, -42.054219, -62.884688, -74.086719, -1.659375, 28.574531]
  closure: 1
  utility: 0.039058225
fbar-5:
  start: [8, 8, 9, 3, 3, 7, 5, 5, 5, 230]
  optimum: [6.2609966, 7.4966705, 7.4928191, 4.50057, 3.9978483, 5.7512682, 3.9996429, 4.0058352, 19.85992, 242.2182,
            50.159375, 70.156914, 90.15043, 120.1232, 150.08863, 180.06828, 220.01918, 279.9693, 349.98602]
  closure: 1
  utility: 0.00003960006
fbar-6:  # solution 4
  optimum: [8.6944297, 2.6867955, 8.9362142, 2.433939, 3.1032144, 6.7694699, 11.764635, 14.08938, 2.7126773, 106.15237,
            230.49641, 134.61559, -20.76457]
  closure: 1
  utility: 0.000016616893
