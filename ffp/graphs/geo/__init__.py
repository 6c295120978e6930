"""What GDAL and PROJ do for ffp, through the libraries of the extra `geo`."""
