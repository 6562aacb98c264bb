"""The headers under which a table names a place and says where it is."""

PLACE_COLUMNS: dict[str, tuple[str, ...]] = {
    "site": (
        *("site_id", "site_code", "station", "station_id", "station_code", "地点", "地点コード"),
        *("地点番号", "地点ID", "観測点", "観測点コード", "観測点番号", "code", "id"),
    ),
    "name": (
        *("site_name", "station_name", "place", "place_name", "locality", "location", "village"),
        *("town", "city", "地点名", "地名", "観測点名", "観測地点", "場所", "村名", "名称", "名前"),
    ),
    "province": ("国名", "旧国名", "旧国", "国", "prefecture", "都道府県", "都道府県名", "県名"),
    "district": ("郡名", "旧郡名", "郡"),
    "latitude": ("lat", "lat_deg", "latitude_deg", "lat_n", "lat_dd", "緯度", "北緯"),
    "longitude": (
        *("lon", "long", "lng", "lon_deg", "longitude_deg", "lon_e", "lon_dd", "経度", "東経"),
    ),
    "latitude_minutes": ("lat_min", "latitude_min", "lat_minutes", "緯度分", "北緯分"),
    "longitude_minutes": ("lon_min", "longitude_min", "lon_minutes", "経度分", "東経分"),
    "latitude_seconds": ("lat_sec", "latitude_sec", "lat_seconds", "緯度秒", "北緯秒"),
    "longitude_seconds": ("lon_sec", "longitude_sec", "lon_seconds", "経度秒", "東経秒"),
}
