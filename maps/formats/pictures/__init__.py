"""The formats that are read by shade and colour: images, and ROS maps."""
