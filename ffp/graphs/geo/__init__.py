"""What GDAL and PROJ do for ffp: through rasterio, and for layers through the extra `geo`."""
