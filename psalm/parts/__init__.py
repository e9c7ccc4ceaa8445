"""Files for CAD and for cutting."""
