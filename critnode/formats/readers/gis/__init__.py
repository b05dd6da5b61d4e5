"""Line layers from geographic information systems."""
