"""GIS rasters: GeoTIFF and ESRI ASCII grids, through rasterio, which the extra `manyways[gis]` installs."""
