// What `map_page.py` builds with folium, before a page's own scripts run.
declare const FOLIUM: {
  maps: L.Map[];
  regions: L.GeoJSON;
  states: L.GeoJSON | null;
};
