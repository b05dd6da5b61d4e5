"""The methods of the thesis for paths and trees."""
